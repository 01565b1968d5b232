;;; e2e.el --- Drives real Emacs; editors/test starts it with a model open  -*- lexical-binding: t -*-

(defun ifc-test-wait-for-errors (count)
  "Wait until the buffer has COUNT errors."
  (with-timeout (30 (error "Timed out waiting for %d errors" count))
    (while (/= count (seq-count (lambda (found) (eq (flymake-diagnostic-type found) 'eglot-error))
                                (flymake-diagnostics)))
      (accept-process-output nil 0.1)
      (flymake-start)))
  (message "ok %d errors" count))

;; Eglot connects after the command that opened the file, and batch mode runs no commands.
(run-hooks 'post-command-hook)
(ifc-test-wait-for-errors 3)

(search-forward "31.01")
;; After a key, Eglot asks in the minibuffer and not in a menu.
(setq last-nonmenu-event ?a)
(cl-letf (((symbol-function 'completing-read) (lambda (&rest _) "Write '2026-01-31'")))
  (eglot-code-actions (point) (point) nil t))
(eglot--signal-textDocument/didChange)
(ifc-test-wait-for-errors 2)

(search-forward "(#1),#")
(xref-find-definitions "#2")
(cl-assert (looking-at "#2=IFCDOCUMENTINFORMATION"))
(message "ok the definition")
