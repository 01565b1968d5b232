" For files that are too large for tree-sitter, and for installations without the parser.
if exists('b:current_syntax')
  finish
endif

syntax match ifcEntity /\<\h\w*\ze\s*(/
syntax match ifcSection /\<\%(\%(END-\)\?ISO-10303-21\|HEADER\|DATA\|ENDSEC\)\>/
syntax match ifcNumber /[+-]\?\<\d\+\%(\.\d*\%(E[+-]\?\d\+\)\?\)\?/
syntax match ifcReference /#\d\+/
syntax match ifcId /#\d\+\ze\s*=/
syntax match ifcConstant /\.\h\w*\.\|[$*]/
syntax region ifcString start=/'/ skip=/''\|\\\\\|\\S\\./ end=/'/ end=/$/
syntax region ifcComment start=+/\*+ end=+\*/+ contains=@Spell
syntax sync ccomment ifcComment maxlines=200

highlight default link ifcEntity Type
highlight default link ifcSection Keyword
highlight default link ifcNumber Number
highlight default link ifcReference Identifier
highlight default link ifcId Label
highlight default link ifcConstant Constant
highlight default link ifcString String
highlight default link ifcComment Comment

let b:current_syntax = 'ifc'
