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

local function read_stores()
  return pandoc.json.decode(read_file(os.getenv("RATEFILING_STORE") or project .. "/_stage/store.json"), false)
end

-- What the modules share while they work on one chapter.
local function book_of(store)
  local book = { store = store, faults = {}, embedded = {} }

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
    table.insert(book.faults, place .. ": " .. message)
  end

  for _, name in ipairs({ "reading", "names", "markup", "references" }) do
    book[name] = load(read_file(project .. "/book/filter/" .. name .. ".lua"), name)(book)
  end
  return book
end

-- The blocks that this filing shows of the current passage.
local function parsed(book)
  return book.markup.normalise(book.reading.check(book.names.choose(book.reading.read(book.passage))))
end

-- Parsing takes most of the time, so the survey hands on each passage as it has parsed it.
local function survey(book)
  local passages = {}
  for n, passage in ipairs(book.store.passages) do
    book.passage = passage
    local blocks = parsed(book)
    book.references.survey(blocks)
    passages[n] = pandoc.write(pandoc.Pandoc(blocks), "json")
  end
  local found = book.references.found()
  found.parsed = passages
  return pandoc.json.encode(found)
end

-- Braces are escaped, since Quarto and the site's links give them a meaning.
local function page(book)
  local store, references, blocks = book.store, book.references, pandoc.Blocks({})
  for n, passage in ipairs(store.passages) do
    book.passage = passage
    local own = store.parsed and pandoc.read(store.parsed[n], "json").blocks or parsed(book)
    blocks:extend(book.names.fill(book.markup.set(references.resolve(own))))
  end
  blocks:extend(references.bibliography())
  for _, name in ipairs(store.order) do
    if not book.embedded[name] then
      blocks:insert(pandoc.RawBlock("html", store.exhibit[name]))
    end
  end
  local html = pandoc.write(pandoc.Pandoc(blocks), "html5", { wrap_text = "none" }):gsub("{", "&#123;")
  return (html:gsub('(<a [^<>]-href=")&#123;root}', "%1" .. (store.root or "{root}")))
end

-- The bundled Pandoc is slow to start, so it is given a list of stores, and prints a line for each.
local function all_chapters()
  for _, store in ipairs(read_stores()) do
    local book = book_of(store)
    local text = store.survey and survey(book) or page(book)
    io.stdout:write(pandoc.json.encode({ text = text, faults = pandoc.List(book.faults) }), "\n")
    io.stdout:flush()
  end
end

-- Quarto gives one chapter at a time, and the stores are by chapter.
local function one_chapter(doc)
  local key = doc.meta.chapter and pandoc.utils.stringify(doc.meta.chapter)
  local store = read_stores()[key or pandoc.path.split_extension(pandoc.path.filename(quarto.doc.input_file))]
  local book = book_of(store)
  local text = store.absent and "<p>This filing has no such chapter.</p>" or page(book)
  for _, fault in ipairs(book.faults) do
    io.stderr:write("ratefiling fault: ", fault, "\n")
  end
  if #book.faults > 0 then
    os.exit(1)
  end
  for _, edge in ipairs({ "top", "bottom" }) do
    doc.meta["page-" .. edge] = pandoc.Inlines({ pandoc.RawInline("html", store[edge] or "") })
  end
  doc.blocks = { pandoc.RawBlock("html", text) }
  return doc
end

function Pandoc(doc)
  if doc.meta["all-chapters"] then
    return all_chapters()
  end
  return one_chapter(doc)
end
