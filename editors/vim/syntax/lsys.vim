" Highlighting for L-systems. Outside parentheses, conditions and declarations, all is modules.
" Where two items start at one place, the later one holds.

if exists('b:current_syntax')
  finish
endif

syntax case match
syntax sync minlines=100

" The line break before the next statement.
let s:end = '\n\ze\%([^ \t\n{}\])/#]\|\%(\%(//\)\@!.\)*-->\)'
" Headings are never followed by an arrow: `Seed : x --> F` is a rule.
let s:no_arrow = '^\%(\%(\%(//\)\@!.\)*-->\)\@!\s*'
" Generated: headings
let s:headings = '\%(Axiom\|EndEach\|End\|Lsystem\|StartEach\|Start\|consider\|decomposition\|define\|derivation[ _-]*length\|endlsystem\|homomorphism\|ignore\|maximum[ _-]*depth\|ring[ _-]*lsystem\|seed\)'
" Generated: declarations
let s:declarations = '\%(assert\|fn\|import\|let\|module\|param\|random\|view\)'
" Generated: directives
let s:directives = '\%(define\|elif\|else\|endif\|error\|ifdef\|ifndef\|if\|include\|undef\)'
" Generated: functions
let s:functions = '\%(abs\|acos\|anchors\|arc\|area\|asin\|atan2\|atan\|base_mesh\|bezier\|biran\|blend\|boundaries\|bounds\|box\|bran\|bspline\|ceil\|centroid\|circle\|clamp\|corners\|cos\|count\|cross\|curveGAL\|curveX\|curveY\|curveZ\|cylinder\|displaced_mesh\|displacement_error\|displacement_map\|displacement_saving\|distance\|dot\|edges\|ellipse\|eroded_map\|eroded_mesh\|erode\|error\|exp\|extrude\|fabs\|fclose\|fflush\|first\|fit_bezier\|flatten\|floor\|footprint_name\|footprint_polygons\|fopen\|format\|fprintf\|frames\|fscanf\|fscan\|func\|graph\|heading\|interpolate\|join\|keyframes\|last\|lathe\|length\|light\|line\|load_contour\|load_displacement\|load_footprints\|load_graph\|load_mesh\|load_surface\|loft\|log\|material\|max\|merge\|min\|mirror\|mix\|mod\|mottled\|normalize\|normal\|nran\|oblong\|offset\|paint\|patch\|point_at\|points\|polygon\|polyline\|position\|printf\|property\|range\|ran\|reach\|rectangles\|rectangle\|regular_polygon\|report_displacement\|resample\|reshape\|reverse\|rgb\|rigid_parts\|roof_deck\|roof_gables\|roof_hips\|roof_rafters\|roof_ridges\|roof_surface\|roof\|rotate\|round\|save_displacement\|scale\|sign\|simplify\|sin\|size\|skeleton_arcs\|skeleton_faces\|skeleton_height\|slice\|smoothstep\|smooth\|sort\|sphere\|spline\|sqrt\|srand\|step\|stone_by_image\|stone_by_material\|stone\|stop\|straight_skeleton\|strata\|sum\|surface\|sweep\|tangent_at\|tan\|torque\|translate\|trim\|tropism\|trunc\|vec3\|vvXmax\|vvXmin\|vvYmax\|vvYmin\|vvZmax\|vvZmin\|walls\|weathering\)'
" Generated: constants
let s:constants = '\%(false\|pi\|true\)'
" Generated: modules
let s:modules = '\%(Aim\|Color\|F\|G\|Handle\|Material\|Mesh\|Move\|Part\|Place\|Sweep\|f\|g\)'
" Generated: prefixed
let s:prefixed = '\%(!\|#\|,\|;\|Dd\|Di\|D\|Gc\|Ge\|Gr\|Gs\|Gt\|L\|M\|O\|PC\|PD\|PS\|R\|Td\|Tf\|Ti\|Tp\|Ts\|Tx\|bc\|bo\|c\|o\|v\)'
" Generated: settings
let s:settings = '\%(angle\|background\|bands\|caps\|colors\|color\|contours\|curves\|direction\|eye\|fov\|frame\|graphs\|ground\|joints\|lights\|lines\|palette\|projection\|roll\|scale_step\|scale\|sides\|style\|surfaces\|tapered\|target\|textures\|tropisms\|twist\|unlit\|width_step\|width\|zoom\)'

function! s:Match(group, pattern, options) abort
  execute 'syntax match' a:group "'" . a:pattern . "'" a:options
endfunction

function! s:Region(group, opener, start, end, options) abort
  execute 'syntax region' a:group 'matchgroup=' . a:opener "start='" . a:start . "'"
        \ "matchgroup=NONE end='" . a:end . "'" a:options
endfunction

syntax cluster lsysAside contains=lsysComment,lsysDocComment,lsysDirective
syntax cluster lsysValue contains=@lsysAside,lsysName,lsysCall,lsysFunction,lsysConstant,lsysKeyword
syntax cluster lsysValue add=lsysNumber,lsysString,lsysArguments,lsysBlock,lsysGrow,lsysCopy,lsysAs
syntax cluster lsysModules contains=@lsysAside,lsysModule,lsysBuiltinModule,lsysSymbol,lsysControl
syntax cluster lsysModules add=lsysArguments,lsysLocal,lsysModuleCopy

syntax match lsysName '\h\w*' contained
syntax match lsysCall '\h\w*\ze\s*(' contained
call s:Match('lsysFunction', '\<' . s:functions . '\ze\s*(', 'contained')
call s:Match('lsysConstant', '\<' . s:constants . '\>', 'contained')
call s:Match('lsysSetting', '\<' . s:settings . '\ze\s*:', 'contained')
syntax match lsysKeyword '\<\%(if\|else\|while\|do\|array\|for\|in\|let\|step\%(()\)\@!\)\>' contained
syntax match lsysCopy '\h\w*\.\%([xyz]\>\)\@!\ze\h' contained
syntax match lsysAs '\%("\s*\)\@20<=as\>\|\%("\s*\%(as\s\+\w\+\s\+\)\=\)\@80<=with\>' contained
syntax match lsysWith '\<with\>' contained
syntax match lsysNumber '\%(\d\+\%(\.\.\@!\d*\)\=\|\.\@1<!\.\d\+\)\%([eE][+-]\=\d\+\)\=' contained
syntax match lsysString '"\%([^"\\]\|\\.\)*"'
syntax region lsysBlock start='{' end='}' contained contains=@lsysValue
syntax region lsysGrow matchgroup=lsysKeyword start='\<grow\>' matchgroup=NONE end='}\@1<='
      \ contained contains=lsysArguments,lsysBody,lsysWith
syntax region lsysBody matchgroup=lsysSymbol start='{' end='}' contained contains=@lsysModules,lsysBody

syntax match lsysModule '\h\w*'
syntax match lsysModuleCopy '\<[a-z_]\w*\.\ze\h'
call s:Match('lsysBuiltinModule', '\<' . s:modules . '\>\|@' . s:prefixed . '\|?[PHLUE]\|\~\w', '')
syntax match lsysSymbol '[-+&^\\/|[\]!#;,.%$]'
syntax match lsysControl '\<\%(for\|if\|else\)\>'
syntax match lsysArrow '-->\|\%u2192'
call s:Region('lsysArguments', 'NONE', '(', ')\|\n\ze\a', 'contains=@lsysValue')
call s:Region('lsysCondition', 'lsysArrow', ':', '\ze\%(-->\|\%u2192\)\|\n\ze[^ \t\n{}\])/#]\|\n\ze\s\+[^ \t{}].*-->', 'contains=@lsysValue')

call s:Region('lsysStatement', 'lsysHeading', '\c' . s:no_arrow . s:headings . '\s*\%(:\|$\|\ze/[/*]\)', '$', 'contains=@lsysValue')
call s:Match('lsysHeading', '\c' . s:no_arrow . '\%(axiom\|ignore\|consider\)\s*:', '')
call s:Region('lsysDeclaration', 'lsysHeading', '\c' . s:no_arrow . '\%(private\s\+\)\=' . s:declarations . '\ze\s', s:end, 'contains=@lsysValue')
call s:Match('lsysHeading', '\c' . s:no_arrow . 'random\s*:\s*lineage\>', '')
call s:Region('lsysView', 'lsysHeading', '\c' . s:no_arrow . 'view\ze\s', s:end, 'contains=@lsysValue,lsysSetting')
call s:Region('lsysLocal', 'lsysKeyword', '^\s\+let\>\|^\@!\<let\>', ';\|' . s:end, 'contains=@lsysValue')

call s:Region('lsysDirective', 'lsysPreProc', '\c^\s*#\s*' . s:directives . '\>', '$', 'skip=/\\\s*\n/ contains=@lsysValue')
syntax keyword lsysTodo TODO FIXME contained
syntax match lsysComment '//.*' contains=lsysTodo,@Spell
syntax match lsysDocComment '///.*' contains=@Spell
syntax region lsysComment start='/\*' end='\*/' contains=lsysTodo,@Spell

highlight default link lsysArrow Statement
highlight default link lsysAs Keyword
highlight default link lsysBuiltinModule Special
highlight default link lsysCall Function
highlight default link lsysComment Comment
highlight default link lsysConstant Constant
highlight default link lsysControl Keyword
highlight default link lsysCopy Include
highlight default link lsysDocComment SpecialComment
highlight default link lsysFunction Function
highlight default link lsysHeading Keyword
highlight default link lsysKeyword Keyword
highlight default link lsysModule Type
highlight default link lsysModuleCopy Include
highlight default link lsysNumber Number
highlight default link lsysPreProc PreProc
highlight default link lsysSetting Identifier
highlight default link lsysString String
highlight default link lsysSymbol Special
highlight default link lsysTodo Todo
highlight default link lsysWith Keyword
if has('nvim-0.9')
  " The language server marks every second module of a word such as `gSym`.
  highlight default @lsp.mod.joined.lsys cterm=underline gui=underline
endif

let b:current_syntax = 'lsys'
