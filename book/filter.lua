-- Fills in what a chapter names. It uses only Pandoc's API, so it runs unchanged under Quarto.
--
--   []{figure="irr.loss-ratio"}   a figure; as="percent" or as="dollars" changes its form
--   []{text="state"}              words about the filing
--   []{ref="irr.table-3"}         "Exhibit 12", or a chapter's title, as a link
--   ::: {exhibit="irr.table-3"}   the exhibit itself
--   when="a b", unless="a b"      on a div or span: keep it if all hold, or if none does
--   each="kind"                   on a div or span: repeat it, with each member in place of {each}
--
-- Any name that is not known fails the build: Quarto alone would exit 0.

local store, faults, embedded = nil, {}, {}
local source = { file = "", text = "" }

local function read_file(path)
  local file = assert(io.open(path, "rb"), "cannot read " .. path .. "; run this through ratefiling")
  local text = file:read("a")
  file:close()
  return text
end

local function fault(name, message)
  local at, place = source.text:find(name, 1, true), source.file
  if at then
    place = place .. ", line " .. (1 + select(2, source.text:sub(1, at):gsub("\n", "")))
  end
  faults[#faults + 1] = "ratefiling fault: " .. place .. ": " .. message
end

local function wanted(element)
  local keep = true
  for attribute, should_hold in pairs({ when = true, unless = false }) do
    for flag in (element.attributes[attribute] or ""):gmatch("%S+") do
      if store.flags[flag] == nil then
        fault(flag, "there is no condition named " .. flag)
      end
      keep = keep and store.flags[flag] == should_hold
    end
  end
  return keep
end

local function conditional(element)
  if not wanted(element) then
    return {}
  end
  local a = element.attributes
  if (a.when or a.unless) and not (a.exhibit or a.figure or a.text or a.ref) then
    return element.content
  end
end

local function repeated(element)
  local list = element.attributes.each
  if not list then
    return nil
  end
  if not store.lists[list] then
    fault(list, "there is no list named " .. list)
  end
  local copies = pandoc.List()
  for _, member in ipairs(store.lists[list] or {}) do
    local function named(inner)
      for key, value in pairs(inner.attributes) do
        inner.attributes[key] = value:gsub("{each}", member)
      end
      return inner
    end
    local copy = named(element:walk({ Div = named, Span = named }))
    copy.attributes.each = nil
    if #copies > 0 and copy.t == "Span" then
      copies:insert(pandoc.Space())
    end
    local a = copy.attributes
    copies:extend((a.when or a.unless or a.exhibit or a.figure or a.text or a.ref) and { copy } or copy.content)
  end
  return copies
end

local function look_up(kind, name)
  local found = store[kind][name]
  if not found then
    local near = kind == "figure" and store.hints[name] or ""
    local scope = kind == "exhibit" and " in this chapter" or ""
    local hint = near ~= "" and ("; did you mean " .. near .. "?") or ""
    fault(name, "there is no " .. kind .. " named " .. name .. scope .. hint)
  end
  return found
end

local fill = {}

function fill.Span(span)
  for _, kind in ipairs({ "figure", "text", "ref" }) do
    local name = span.attributes[kind]
    if name then
      local html = look_up(kind, name)
      if html and kind == "figure" then
        html = html[span.attributes.as or "printed"]
        if not html then
          fault(name, "as must be percent or dollars")
        end
      end
      return pandoc.RawInline("html", html or "")
    end
  end
  if #span.content == 0 and span.identifier == "" then
    fault("[]{", "an empty span must name a figure, a text or a ref")
  end
end

function fill.Div(div)
  local name = div.attributes.exhibit
  if name then
    if embedded[name] then
      fault(name, "exhibit " .. name .. " is embedded twice")
    end
    embedded[name] = true
    return div.content .. { pandoc.RawBlock("html", look_up("exhibit", name) or "") }
  end
end

function fill.Cite(cite)
  local id = "@" .. cite.citations[1].id
  fault(id, id .. ' refers to nothing; write []{ref="NAME"}, or \\@ for the sign itself')
end

function fill.Image(image)
  local data = store.images[image.src]
  if not data then
    fault(image.src, "there is no PNG or JPEG image " .. image.src .. " in the filing's prose folder")
  end
  return pandoc.Image(image.caption, data or "", image.title)
end

local function check_links(blocks)
  local known = {}
  local function note(element)
    known["#" .. element.identifier] = true
  end
  blocks:walk({ Header = note, Div = note, Span = note })
  blocks:walk({
    Link = function(link)
      local to = link.target
      if not (known[to] or to:match("^https?://") or to:match("^mailto:")) then
        fault(to, "the link to " .. to .. ' is broken; for a chapter or an exhibit write []{ref="NAME"}')
      end
    end,
  })
end

local function filled(blocks)
  blocks = blocks:walk({ Div = repeated, Span = repeated })
  blocks = blocks:walk({ Div = conditional, Span = conditional }):walk(fill)
  check_links(blocks)
  return blocks
end

-- A filing's own prose is data: no HTML, attributes, shortcodes or code of its own reach the page.
local PLAIN = "markdown-raw_html-raw_attribute-raw_tex-native_divs-native_spans-tex_math_dollars"
  .. "-yaml_metadata_block-pandoc_title_block"

local function bare(element)
  element.attr = pandoc.Attr(element.identifier)
  return element
end

local function passage(prose)
  if not prose then
    return pandoc.Blocks({})
  end
  source = prose
  local blocks = filled(pandoc.read(prose.text, PLAIN).blocks):walk({
    Div = bare, Span = bare, Link = bare, Code = bare, CodeBlock = bare, Table = bare, Figure = bare,
    Header = function(header)
      header.level = math.max(header.level, 2)
      return bare(header)
    end,
  })
  local html = pandoc.write(pandoc.Pandoc(blocks), "html5", { wrap_text = "none" })
  return pandoc.Blocks({ pandoc.RawBlock("html", (html:gsub("{{", "&#123;&#123;"))) })
end

function Pandoc(doc)
  local project = os.getenv("QUARTO_PROJECT_DIR") or "."
  local stores = read_file(os.getenv("RATEFILING_STORE") or project .. "/_stage/store.json")
  store = pandoc.json.decode(stores, false)[pandoc.utils.stringify(doc.meta.chapter or "")]

  local blocks = pandoc.Blocks({ pandoc.Para("This filing has no such chapter.") })
  if not store.absent then
    source = { file = store.source, text = read_file(project .. "/" .. store.source) }
    -- Quarto appends hidden divs for parts of its own theme, which these pages do not have.
    local own = doc.blocks:filter(function(block)
      return not (block.t == "Div" and block.classes:includes("hidden"))
    end)
    local text = store.prose.instead and passage(store.prose.instead) or filled(own)
    blocks = passage(store.prose.before) .. text .. passage(store.prose.after)
    for _, name in ipairs(store.order) do
      if not embedded[name] then
        blocks:insert(pandoc.RawBlock("html", store.exhibit[name]))
      end
    end
  end

  if #faults > 0 then
    io.stderr:write(table.concat(faults, "\n") .. "\n")
    os.exit(1)
  end
  if store.root then
    local function rooted(raw)
      raw.text = raw.text:gsub("{root}", store.root)
      return raw
    end
    blocks = blocks:walk({ RawBlock = rooted, RawInline = rooted })
  end
  for _, edge in ipairs({ "top", "bottom" }) do
    doc.meta["page-" .. edge] = pandoc.Inlines({ pandoc.RawInline("html", store[edge] or "") })
  end
  doc.blocks = blocks
  return doc
end
