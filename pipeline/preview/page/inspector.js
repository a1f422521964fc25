// Says what is selected, and lets a piece have its own settings.
import { byId, make, refill, say } from "./dom.js";
import { items, pathOf } from "./items.js";
import { edit, now, on, select } from "./store.js";

/** @param {import("./items.js").Item} piece @returns {HTMLElement[]} */
function fieldsOf(piece) {
  const own = now.timed.piece?.[piece.index];
  const styles = make("select", {}, [
    new Option("the film's style", ""),
    ...(now.state?.styles ?? []).map(({ name }) => new Option(name)),
  ]);
  return ["style", "key", "tempo", "seed", "theme"].map((key) => {
    const input = key === "style" ? styles : make("input", { type: "text", placeholder: key, size: 6 });
    Object.assign(input, { id: `piece-${key}`, ariaLabel: `The piece's ${key}`, value: `${own?.[key] ?? ""}` });
    input.addEventListener("change", () => {
      const text = input.value.trim();
      edit({
        path: [...pathOf(piece), key],
        value: text === "" ? null : Number.isFinite(Number(text)) ? Number(text) : text,
      });
    });
    return input;
  });
}

on(["selection"], () => {
  const { span, item, frames } = now;
  const place = span ? `${frames.label(span.start)} – ${frames.label(span.end)}` : item ? frames.label(item.start) : "";
  say("selected", item ? `${item.label} ${place}` : place || "Drag across the lanes to select a span");
  byId("item-bar", HTMLElement).hidden = item === null;
  refill(byId("piece-fields", HTMLElement), item?.kind === "piece" ? fieldsOf(item) : []);
});

// A new take may have numbered its cues otherwise.
on(["plan"], () => {
  const { item } = now;
  if (item === null || now.state?.scoring) return;
  select(
    now.span,
    items().find(({ kind, start }) => kind === item.kind && Math.abs(start - item.start) < 1e-3) ?? null,
  );
});
select(null);
