;;; ifc-mode.el --- Edit IFC building models with ifcls and Eglot  -*- lexical-binding: t -*-

;;; Commentary:

;; Load this file from your init file.  Eglot is part of Emacs 29 and later.

;;; Code:

(require 'eglot)

(defvar ifc-mode-syntax-table
  (let ((table (make-syntax-table)))
    (modify-syntax-entry ?' "\"" table)
    (modify-syntax-entry ?\\ "." table)
    (modify-syntax-entry ?/ ". 14" table)
    (modify-syntax-entry ?* ". 23" table)
    (modify-syntax-entry ?= "." table)
    (modify-syntax-entry ?# "_" table)
    table))

(defconst ifc-font-lock-keywords
  '(("#[0-9]+" . font-lock-variable-name-face)
    ("\\.[A-Z_][A-Z0-9_]*\\." . font-lock-constant-face)
    ("\\([A-Z][A-Z0-9_]*\\) *(" 1 font-lock-type-face)))

(define-derived-mode ifc-mode prog-mode "IFC"
  "Major mode for IFC building models in STEP text."
  (setq-local comment-start "/* ")
  (setq-local comment-end " */")
  (setq-local font-lock-defaults '(ifc-font-lock-keywords)))

(add-to-list 'auto-mode-alist '("\\.ifc\\'" . ifc-mode))
(add-to-list 'eglot-server-programs '(ifc-mode "ifcls" "server"))
(add-hook 'ifc-mode-hook #'eglot-ensure)

(provide 'ifc-mode)
;;; ifc-mode.el ends here
