/** The dialog for a real map: it shows the map, and lets the user merge its codes into classes. */

import { openDialog } from "./dialogs";
import { button, h } from "./dom";
import { counted, shown } from "./format";
import { paint } from "./map/paint";
import type { CoverChoice, CoverClass, CoverUse, Frame, Setup } from "./types";

const ROLES: Record<CoverChoice["role"], string> = {
  regrow: "Regrow",
  keep: "Keep in place",
  matrix: "Matrix",
  outside: "Outside the map",
};
const LEAD =
  "Give codes the same name to merge them. Then choose which classes to regrow, and which " +
  "stay where they are. The rest become the matrix, unless they stand for no data.";
const OUTSIDE_COLOUR = "#ffffff";

/** The colour of a code that is no class of its own. */
function givenColour({ role }: CoverChoice, matrixColour: string): string | null {
  if (role === "outside") return OUTSIDE_COLOUR;
  return role === "matrix" ? matrixColour : null;
}
export interface CoverActions {
  take(choices: CoverChoice[], edges: boolean, use: CoverUse): void;
  /** Ask for a study area. It is given the choices so far, by the names that the classes came with. */
  clip(choices: Map<string, CoverChoice>): void;
}

function controlsFor({ name, patches, share, hasOwnColour }: CoverClass, choice: CoverChoice) {
  const options = Object.entries(ROLES).map(([value, text]) => h("option", { value }, text));
  const colour = h("input", { type: "color", "aria-label": `Colour of ${name}` });
  const text = h("input", { type: "text", spellcheck: "false", "aria-label": `Name for ${name}` });
  const role = h("select", { "aria-label": `Role of ${name}` }, ...options);
  const size = h("span", { class: "hint", title: counted(patches, "patch", "patches") });
  size.append(`${shown(share, 2)}%`);
  return {
    original: name,
    hasOwnColour,
    choice,
    colour,
    text,
    role,
    cells: [colour, h("b", {}, name), size, text, role],
    show(matrixColour: string) {
      const given = givenColour(choice, matrixColour);
      colour.disabled = given !== null;
      colour.value = given ?? choice.colour;
      role.value = choice.role;
      if (!text.matches(":focus")) text.value = choice.name;
    },
  };
}

function summary(classes: CoverClass[], choices: CoverChoice[], placeableShare: number): string {
  const shareOf = (role: CoverChoice["role"]) =>
    classes.reduce((sum, { share }, i) => sum + (choices[i]?.role === role ? share : 0), 0);
  const inside = Math.max(1 - shareOf("outside") / 100, Number.EPSILON);
  const [regrown, kept] = [shareOf("regrow") / inside, shareOf("keep") / inside];
  const isCrowded = regrown > (placeableShare * (100 - kept)) / 100;
  return [
    `The classes to regrow cover ${shown(regrown)}%.`,
    kept ? `Those that stay cover ${shown(kept)}%.` : "",
    isCrowded ? "With so little matrix, many patches may not fit." : "",
  ].join(" ");
}

export function chooseClasses(
  root: HTMLElement,
  setup: Setup,
  map: Frame,
  classes: CoverClass[],
  earlier: Map<string, CoverChoice>,
  actions: CoverActions,
): HTMLDialogElement {
  const rows = classes.map((each) => {
    const { name, colour, role } = earlier.get(each.name) ?? each;
    return controlsFor(each, { name, colour, role });
  });
  const choices = rows.map(({ choice }) => choice);
  const canvas = h("canvas", { role: "img", "aria-label": `The map in ${map.real}` });
  const status = h("p", { role: "status" });
  const edges = h("input", { type: "checkbox" });
  const go = button("Regrow", () => actions.take(choices, edges.checked, "regrow"), {
    class: "primary",
  });
  const test = button("Test against chance", () => actions.take(choices, false, "test"));
  const asItIs = button("Use as it is", () => actions.take(choices, false, "show"), {
    title: "To measure it, draw on it, change it, or write a lesson on it",
  });
  const show = () => {
    for (const row of rows) row.show(setup.matrixColour);
    const coloured = map.classes.map((each, i) => {
      const choice = choices[i] as CoverChoice;
      return { ...each, colour: givenColour(choice, setup.matrixColour) ?? choice.colour };
    });
    paint(
      canvas,
      { ...map, classes: coloured },
      { layer: "flat", depth: 1, size: 1, reach: 1 },
      setup,
    );
    status.textContent = summary(classes, choices, setup.placeableShare);
    test.disabled = go.disabled = !choices.some(({ role }) => role === "regrow");
    asItIs.disabled = choices.every(({ role }) => role === "matrix" || role === "outside");
  };

  for (const row of rows) {
    const { original, choice, colour, text, role } = row;
    const others = () => choices.filter((each) => each !== choice && each.name === choice.name);
    const change = (values: Partial<CoverChoice>) => {
      for (const each of [choice, ...others()]) Object.assign(each, values);
      show();
    };
    colour.addEventListener("input", () => {
      row.hasOwnColour = true;
      change({ colour: colour.value });
    });
    role.addEventListener("change", () => change({ role: role.value as CoverChoice["role"] }));
    text.addEventListener("change", () => {
      choice.name = text.value.trim() || original;
      const suited = new Map(Object.entries(setup.namedColours)).get(choice.name.toLowerCase());
      if (suited && !row.hasOwnColour) choice.colour = suited;
      change(others()[0] ?? {}); // it joins the class that has this name already
    });
  }
  show();

  const list = h("div", "choices", ...rows.flatMap(({ cells }) => cells));
  const figure = h(
    "figure",
    {},
    canvas,
    h("figcaption", "hint", `${map.real}, ${map.rows} × ${map.cols} cells`),
  );
  const keep = h("p", {}, h("label", "check", edges, "Keep the edge of each, to within 1%"));
  const clip = button("Clip to a study area…", () =>
    actions.clip(new Map(rows.map(({ original, choice }) => [original, choice]))),
  );
  const body = [h("p", {}, LEAD), h("div", "cover", figure, list), status, keep];
  const dialog = openDialog(root, "Land cover", body, [go, test, asItIs, clip]);
  dialog.classList.add("ps-wide");
  for (const each of [go, test, asItIs]) each.addEventListener("click", () => dialog.close());
  return dialog;
}
