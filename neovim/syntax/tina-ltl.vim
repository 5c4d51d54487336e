" Formulas. Nets and drawings include this file for their `#@ assert` lines.
if exists('b:current_syntax')
  finish
endif

syntax match tinaLogic /<=>\|=>\|\/\\\|\\\/\|&&\|||\|[-~+*=<>!]\|\<\%(le\|lt\|ge\|gt\)\>/
syntax match tinaModality /\[\]\|<>\|()\|\<[UV]\>/
syntax match tinaTruth /\<\%(T\|F\|dead\|div\)\>/
syntax match tinaInteger /\<\d\+\>/
syntax match tinaCommand /\%(^\|;\)\@1<=\s*\%(assert\|op\|infix\|prefix\|forget\|source\|verb\|output\|quit\)\>/
syntax match tinaQuoted /"[^"]*"/
syntax match tinaAtom /{\%([^}\\]\|\\.\)*}/
syntax match tinaRemark /#.*/ contains=@Spell

highlight default link tinaLogic Operator
highlight default link tinaModality Keyword
highlight default link tinaTruth Boolean
highlight default link tinaInteger Number
highlight default link tinaCommand Statement
highlight default link tinaQuoted String
highlight default link tinaRemark Comment

let b:current_syntax = 'tina-ltl'
