" `.lsys` is always ours. flex uses `.l` too, so such a file must look like a model.

function! s:IsModel() abort
  let l:lines = getline(1, 2000)
  let l:heading = '\c^\s*\%(lsystem\|axiom\|derivation length\)\s*:'
  return match(l:lines, l:heading) >= 0 && match(l:lines, '^%%') < 0
endfunction

" vint: -ProhibitAutocmdWithNoGroup
" Vim reads this file inside the group `filetypedetect`.
autocmd BufNewFile,BufRead *.lsys setlocal filetype=lsys
autocmd BufRead *.l if s:IsModel() | setlocal filetype=lsys | endif
