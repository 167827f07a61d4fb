-- Sets Quarto's captioned tables and images, equations and callouts.

local book, markup = ..., {}

-- Without its attributes. A passage of format 1 keeps no class either.
function markup.bare(element)
  local keeps = not book.passage.plain and (element.t == "Div" or element.t == "Span")
  element.attr = pandoc.Attr(element.identifier, keeps and element.classes or {})
  return element
end

local function label_in(word, prefix)
  return word and word.t == "Str" and word.text:match("^{#(" .. prefix .. "%-[%w_:.-]+)}$")
end

-- A float's first block is its caption.
local function float(identifier, sort, caption, body)
  return pandoc.Div({ pandoc.Para(caption), table.unpack(body) }, pandoc.Attr(identifier, { "float", sort }))
end

local normal = {}

function normal.Inlines(inlines)
  for n = #inlines, 1, -1 do
    if inlines[n].t == "Math" and inlines[n].mathtype == "DisplayMath" then
      local gap = inlines[n + 1] and inlines[n + 1].t ~= "Str" and 2 or 1
      local label = label_in(inlines[n + gap], "eq")
      for _ = 1, label and gap or 0 do
        inlines:remove(n + 1)
      end
      inlines[n] = pandoc.Span({ inlines[n] }, pandoc.Attr(label or "", { "equation" }))
    end
  end
  return inlines
end

-- Pandoc before 3.8 leaves a table's label at the end of its caption.
function normal.Table(grid)
  local caption, identifier = pandoc.utils.blocks_to_inlines(grid.caption.long), grid.identifier
  identifier = label_in(caption[#caption], "tbl") and label_in(caption:remove(), "tbl") or identifier
  while #caption > 0 and caption[#caption].t == "Space" do
    caption:remove()
  end
  grid.caption.long, grid.identifier = {}, ""
  local body = pandoc.Div({ grid }, pandoc.Attr("", { "grid" }))
  return (#caption > 0 or identifier ~= "") and float(identifier, "of-table", caption, { body }) or body
end

function normal.Figure(figure)
  return float(figure.identifier, "of-image", pandoc.utils.blocks_to_inlines(figure.caption.long), figure.content)
end

function normal.Para(para)
  local image = #para.content == 1 and para.content[1]
  if image and image.t == "Image" and image.identifier:match("^fig%-") then
    local identifier = image.identifier
    image.identifier = ""
    return float(identifier, "of-image", {}, { pandoc.Plain({ image }) })
  end
end

local function callout(div, sort)
  local title = div.attributes.title and book.reading.inlines(div.attributes.title)
  if not title and #div.content > 0 and div.content[1].t == "Header" then
    title = div.content:remove(1).content
  end
  local heading = pandoc.Div({ pandoc.Plain(title or (sort:gsub("^%l", string.upper))) }, pandoc.Attr("", { "title" }))
  return pandoc.Div({ heading, table.unpack(div.content) }, pandoc.Attr(div.identifier, { "aside", sort }))
end

function normal.Div(div)
  local sort = (div.classes[1] or ""):match("^callout%-(%a+)$")
  if sort then
    return callout(div, sort)
  end
  sort = ({ tbl = "of-table", fig = "of-image" })[div.identifier:match("^(%a+)%-")]
  if sort then
    local captioned = #div.content > 1 and div.content[#div.content].t == "Para"
    return float(div.identifier, sort, captioned and div.content:remove().content or {}, div.content)
  end
end

local function stray(element)
  local label = element.t == "Image" and element.identifier:match("^fig%-.*") or element.t == "Str" and element.text:match("^{#([^}]+)")
  if label then
    book.fault("#" .. label, "the label " .. label .. " is on nothing; set its image, table or equation off by blank lines")
  end
end

function markup.normalise(blocks)
  return book.passage.plain and blocks or blocks:walk(normal):walk({ Image = stray, Str = stray })
end

local function path_of(source)
  local written = source:gsub("%%(%x%x)", function(hex)
    return string.char(tonumber(hex, 16))
  end)
  local parts = {}
  for part in ((written:match("^/") and "" or book.passage.folder .. "/") .. written):gmatch("[^/\\]+") do
    if part == ".." and #parts > 0 and parts[#parts] ~= ".." then
      table.remove(parts)
    elseif part ~= "." then
      table.insert(parts, part)
    end
  end
  return table.concat(parts, "/"), written
end

local set = { Link = markup.bare, Code = markup.bare, CodeBlock = markup.bare, Table = markup.bare, Figure = markup.bare }

function set.Image(image)
  local path, written = path_of(image.src)
  local data, own = book.passage.images[path], not book.passage.plain and image.attributes or {}
  if not data then
    book.fault(written:match("[^ ]*"), "there is no PNG or JPEG image " .. written .. " beside this file")
  end
  local size, unit = (own.width or ""):match("^([%d.]+)([%a%%]*)$")
  if own.width and not (tonumber(size) and (" % in cm mm pt px  "):find(" " .. unit .. " ", 1, true)) then
    book.fault("width", "give the width as in 60% or 3in")
  end
  local style = size and { style = "width:" .. size .. (unit == "" and "px" or unit) } or {}
  local words = own["fig-alt"] or pandoc.utils.stringify(image.caption)
  return pandoc.Image(words ~= "" and words or "Image", data or "", image.title, pandoc.Attr("", {}, style))
end

function set.Header(header)
  header.level = math.max(header.level, 2)
  return markup.bare(header)
end

function set.Math(formula)
  local html = book.store.formulas[formula.mathtype .. formula.text]
  if html == "" then
    book.fault(formula.text:match("%S[^\n]*") or "$", "this formula cannot be drawn; make it shorter or simpler")
  end
  return pandoc.RawInline("html", html)
end

function set.Span(span)
  local label = span.classes:includes("equation") and book.store.labels[span.identifier]
  if label then
    span.content:insert(pandoc.Span("(" .. label.number .. ")", pandoc.Attr("", { "number" })))
    return span
  end
end

function set.Div(div)
  if book.passage.plain then
    return nil
  elseif div.classes:includes("grid") then -- the keyboard must be able to scroll it
    return { pandoc.RawBlock("html", '<div class="grid" tabindex="0">'), div.content[1], pandoc.RawBlock("html", "</div>") }
  elseif div.classes:includes("float") then
    local caption, label = div.content:remove(1).content, book.store.labels[div.identifier]
    if label then
      caption = pandoc.Inlines({ pandoc.Str(label.text .. (#caption > 0 and ". " or "")) }) .. caption
    end
    local at = div.classes:includes("of-table") and 1 or #div.content + 1
    div.content:insert(at, pandoc.Div({ pandoc.Plain(caption) }, pandoc.Attr("", { "caption" })))
    return div
  end
end

function markup.set(blocks)
  return blocks:walk(set)
end

return markup
