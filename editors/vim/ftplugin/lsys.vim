" Comments and indentation for L-systems.

if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1:/*,mb:*,ex:*/,:///,:// commentstring=//\ %s
setlocal autoindent expandtab shiftwidth=4 suffixesadd=.lsys

let b:undo_ftplugin = 'setlocal comments< commentstring< autoindent< expandtab< shiftwidth< suffixesadd<'
