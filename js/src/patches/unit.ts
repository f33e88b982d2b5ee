/** The unit after a target's boxes: a choice, where the map's cells allow one. */

import type { Value } from "../controls/fields";
import { h, rebuilt, setValue } from "../dom";
import type { Session } from "../session";
import type { Index, Part, Unit } from "../types";
import { factorOf } from "../units";

export function unitChoice(session: Session, index: Index, value: Value<Unit | null>): Part {
  const own = ["patches", "probability"].includes(index.unit) ? "" : index.unit;
  const others = () =>
    index.units.filter(
      (unit) => unit.name !== own && (unit === value.get() || factorOf(unit, session.frame)),
    );
  const select = h("select", "unit");
  select.addEventListener("change", () =>
    value.set(index.units.find(({ name }) => name === select.value) ?? null),
  );
  const part = rebuilt(
    h("span", "unit"),
    () => [
      others()
        .map(({ name }) => name)
        .join(),
    ],
    () => {
      const options = others().map(({ name }) => h("option", { value: name }, name));
      select.replaceChildren(h("option", { value: "" }, own || index.unit), ...options);
      return [options.length ? select : own];
    },
  );
  return {
    el: part.el,
    update() {
      part.update();
      const name = value.get()?.name ?? "";
      setValue(select, name === own ? "" : name);
    },
  };
}
