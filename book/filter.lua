-- Turns a chapter's Markdown into its page. It uses only Pandoc's API, so it runs unchanged under
-- Quarto; and it reads the text itself, so that neither renderer's own habits reach the page.
--
-- The store holds the text and all that it may name. A first run, the survey, reports the labels,
-- links, formulas and citations, which ratefiling settles across the book for the second.
-- Whatever is not known fails the build: Quarto alone would exit 0.

local project = os.getenv("QUARTO_PROJECT_DIR") or "."

local function read_file(path)
  local file = assert(io.open(path, "rb"), "cannot read " .. path .. "; run this through ratefiling")
  local text = file:read("a")
  file:close()
  return text
end

local book = { faults = {}, embedded = {} }
for _, name in ipairs({ "reading", "names", "markup", "references" }) do
  book[name] = load(read_file(project .. "/book/filter/" .. name .. ".lua"), name)(book)
end

-- At the first line that has `written`, in the passage or in a file that it includes.
function book.fault(written, message)
  local place = book.passage.file
  for _, source in ipairs(book.passage.sources) do
    local at = source.text:find(written, 1, true)
    if at then
      place = source.file .. ", line " .. (1 + select(2, source.text:sub(1, at):gsub("\n", "")))
      break
    end
  end
  table.insert(book.faults, "ratefiling fault: " .. place .. ": " .. message)
end

local function each_passage(steps)
  local blocks = pandoc.Blocks({})
  for _, passage in ipairs(book.store.passages) do
    book.passage = passage
    local own = book.reading.read(passage)
    for _, step in ipairs(steps) do
      own = step(own)
    end
    blocks:extend(own)
  end
  return blocks
end

-- Braces are escaped, since Quarto and the site's links give them a meaning.
local function page()
  local store, references = book.store, book.references
  local blocks = each_passage({
    book.names.choose, book.reading.check, book.markup.normalise, references.resolve, book.markup.set, book.names.fill,
  })
  blocks:extend(references.bibliography())
  for _, name in ipairs(store.order) do
    if not book.embedded[name] then
      blocks:insert(pandoc.RawBlock("html", store.exhibit[name]))
    end
  end
  local html = pandoc.write(pandoc.Pandoc(blocks), "html5", { wrap_text = "none" }):gsub("{", "&#123;")
  return (html:gsub('(<a [^<>]-href=")&#123;root}', "%1" .. (store.root or "{root}")))
end

local function survey()
  local steps = { book.names.choose, book.reading.check, book.markup.normalise, book.references.survey }
  each_passage(steps)
  return pandoc.json.encode(book.references.found())
end

function Pandoc(doc)
  local stores = read_file(os.getenv("RATEFILING_STORE") or project .. "/_stage/store.json")
  local key = doc.meta.chapter and pandoc.utils.stringify(doc.meta.chapter)
  key = key or pandoc.path.split_extension(pandoc.path.filename(quarto.doc.input_file))
  local store = pandoc.json.decode(stores, false)[key]
  book.store = store

  local text = store.absent and "<p>This filing has no such chapter.</p>" or store.survey and survey() or page()
  if #book.faults > 0 then
    io.stderr:write(table.concat(book.faults, "\n") .. "\n")
    os.exit(1)
  end
  for _, edge in ipairs({ "top", "bottom" }) do
    doc.meta["page-" .. edge] = pandoc.Inlines({ pandoc.RawInline("html", store[edge] or "") })
  end
  doc.blocks = { pandoc.RawBlock("html", text) }
  return doc
end
