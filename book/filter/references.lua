-- Cross-references, links and citations: what the survey reports, and what the page then prints.

local book, references = ..., {}

local found = { anchors = {}, labels = {}, links = {}, mentions = {}, formulas = {} }
local cites, entries = pandoc.List(), nil

local function is_label(name)
  return (" sec tbl fig eq "):find(" " .. (name:lower():match("^(%a+)%-") or "?") .. " ", 1, true)
end

local function label_of(citation)
  return (citation.id:gsub("^%a", string.lower))
end

local function is_outside(target)
  return target:match("^https?://") or target:match("^mailto:")
end

local function html_of(blocks)
  return pandoc.write(pandoc.Pandoc(blocks), "html5", { wrap_text = "none" })
end

-- The bibliographies' entries, which are read when the first is cited.
local function library()
  if not entries then
    entries = pandoc.List()
    for file, text in pairs(book.store.bibliographies) do
      local ok, doc = pcall(book.reading.parse, text, "biblatex")
      entries:extend(ok and doc.meta.references or {})
      if not ok then
        local line = tostring(doc):match("line (%d+)") or 1
        table.insert(book.faults, file .. ", line " .. line .. ": this is not valid BibTeX")
      end
    end
  end
  return entries
end

-- A heading as plain words; none if that would lose a part of it.
local function words_of(heading)
  local is_whole = true
  local words = pandoc.utils.stringify(heading:walk({
    Span = function(span)
      is_whole = is_whole and not (span.attributes.figure or span.attributes.ref)
      return book.store.words[span.attributes.text or ""]
    end,
    Math = function()
      is_whole = false
    end,
  }))
  return is_whole and words
end

local survey = { traverse = "topdown" }

for _, sort in ipairs({ "Header", "Div", "Span" }) do
  survey[sort] = function(element)
    local name = element.identifier
    if name ~= "" then
      table.insert(found.anchors, name)
    end
    local numbered = element.classes:includes("float") or element.classes:includes("equation")
    if not book.passage.plain and (numbered and is_label(name) or sort == "Header" and name:match("^sec%-")) then
      table.insert(found.labels, { name = name, title = sort == "Header" and words_of(element) or "" })
    end
  end
end

function survey.Link(link)
  if not is_outside(link.target) then
    table.insert(found.links, link.target)
  end
end

function survey.Math(formula)
  local html = pandoc.write(pandoc.Pandoc({ pandoc.Plain({ formula }) }), "html5", { html_math_method = "mathml", wrap_text = "none" })
  local mathml = html:match("<math.*</math>")
  local start = formula.text:match("%S[^\n]*") or "$"
  if (" " .. formula.text):match("[^\\]%%") then
    book.fault(start, "in mathematics a % cuts off what follows; write \\%")
  elseif formula.text:match("\\tag") or formula.text:match("\\label") then
    book.fault(start, "to number a formula, write {#eq-NAME} after it")
  elseif not mathml then
    book.fault(start, "this is not mathematics that can be read; check its commands, or for a dollar sign write \\$")
  end
  table.insert(found.formulas, { key = formula.mathtype .. formula.text, tex = formula.text, mathml = mathml or "" })
end

function survey.Cite(cite)
  local of_labels = is_label(cite.citations[1].id)
  for _, citation in ipairs(cite.citations) do
    local function is_it(entry)
      return pandoc.utils.stringify(entry.id) == citation.id
    end
    if of_labels and is_label(citation.id) and not book.passage.plain then
      table.insert(found.mentions, label_of(citation))
    elseif book.passage.plain then
      book.fault("@" .. citation.id, "@" .. citation.id .. ' refers to nothing; write []{ref="NAME"}, or \\@ for the sign itself')
    elseif of_labels or is_label(citation.id) then
      book.fault("@" .. citation.id, "a label and a citation run together here; put a comma or a word between them")
    elseif not library():find_if(is_it) then
      book.fault("@" .. citation.id, "@" .. citation.id .. " refers to nothing; add it to a .bib file, or write \\@ for the sign itself")
    end
  end
  if not of_labels then
    cites:insert(cite)
  end
end

function references.survey(blocks)
  return blocks:walk(survey)
end

-- A note is the only way for an entry to hold blocks, such as a table, with attributes of their own.
local without_notes = {}

function without_notes.Note(note)
  return pandoc.Inlines(" (") .. pandoc.utils.blocks_to_inlines(note.content) .. pandoc.Inlines(")")
end

-- An entry or a citation keeps its words, emphasis and links: no attribute, image or raw markup.
local only_words = {}

function only_words.RawInline()
  return {}
end

function only_words.Math(formula)
  return formula.text
end

function only_words.Image(image)
  return image.caption
end

function only_words.Code(code)
  return pandoc.Code(code.text)
end

-- Citeproc marks with this class the upright words inside an italic title.
function only_words.Span(span)
  if span.classes:includes("csl-no-emph") then
    return pandoc.Span(span.content, pandoc.Attr("", { "csl-no-emph" }))
  end
  return span.content
end

function only_words.Link(link)
  if is_outside(link.target) or link.target:match("^#ref%-") then
    return pandoc.Link(link.content, link.target)
  end
  return link.content
end

-- The citations are set here, by the bundled Pandoc, since its style changes between versions.
function references.found()
  if #cites > 0 and #book.faults == 0 then
    local each = cites:map(function(cite)
      return pandoc.Plain({ cite })
    end)
    local meta = { references = library(), ["link-citations"] = true, lang = "en-US" }
    local blocks = pandoc.utils.citeproc(pandoc.Pandoc(each, meta)).blocks:walk(without_notes):walk(only_words)
    found.bibliography = html_of({ blocks:remove() })
    found.citations = {}
    for n, cite in ipairs(cites) do
      found.citations[pandoc.utils.stringify(cite)] = html_of({ blocks[n] })
    end
  end
  return found
end

local function link_to(place, content)
  local opening = string.format('<a class="ref" data-to="%s" href="%s">', place.to, place.href)
  return pandoc.Inlines({ pandoc.RawInline("html", opening) }) .. content .. { pandoc.RawInline("html", "</a>") }
end

local function mention(citation)
  local label = book.store.labels[label_of(citation)]
  if not label then
    book.fault("@" .. citation.id, "@" .. citation.id .. " refers to nothing; no label of that name is in this book")
    return pandoc.Inlines({})
  elseif label.text == "" then
    book.fault("@" .. citation.id, "@" .. citation.id .. " cannot repeat a heading's figure, reference or formula; write [your words](#" .. citation.id .. ")")
  end
  local short = #citation.prefix > 0 or citation.mode == "SuppressAuthor"
  local words = citation.prefix:clone()
  words:extend(#words > 0 and { pandoc.Str("\u{a0}") } or {})
  words:insert(pandoc.Str(short and label.number or label.text))
  return link_to(label, words) .. citation.suffix
end

local resolve = {}

function resolve.Cite(cite)
  if not is_label(cite.citations[1].id) then
    return pandoc.RawInline("html", book.store.citations[pandoc.utils.stringify(cite)] or "")
  end
  local all = pandoc.Inlines({})
  for n, citation in ipairs(cite.citations) do
    all:extend((n > 1 and pandoc.Inlines(", ") or pandoc.Inlines({})) .. mention(citation))
  end
  return all
end

function resolve.Link(link)
  local place = book.store.links[link.target]
  if place and not (book.passage.plain and not link.target:match("^#")) then
    return link_to(place, link.content)
  elseif not is_outside(link.target) then
    book.fault(link.target:match("[^%%]*"), "the link to " .. link.target .. ' is broken; for a chapter or an exhibit write []{ref="NAME"}')
  end
end

local function repeated_label(element)
  if book.store.repeated[element.identifier] then
    book.fault("#" .. element.identifier, "the label " .. element.identifier .. " is given twice in the book; rename one")
  end
end

function references.resolve(blocks)
  local function listed(div)
    repeated_label(div)
    if div.identifier == "refs" and not book.passage.plain then
      book.has_bibliography = true
      return pandoc.RawBlock("html", book.store.bibliography)
    end
  end
  return blocks:walk(resolve):walk({ Header = repeated_label, Span = repeated_label, Div = listed })
end

-- At the end of the chapter, unless it has said where.
function references.bibliography()
  if book.has_bibliography or book.store.bibliography == "" then
    return {}
  end
  return { pandoc.Header(2, "References"), pandoc.RawBlock("html", book.store.bibliography) }
end

return references
