/** Loading and exporting files. */

import { chooseCellValues, codesOf } from "./cell-values";
import { showCode } from "./dialogs";
import { download, h } from "./dom";
import { realMap } from "./frames";
import { chooseClasses } from "./land-cover";
import { figure } from "./map/figure";
import type { Session } from "./session";
import type { CoverChoice, Reply, Request, Role } from "./types";

const PART = 3 << 19; // bytes; a Jupyter server refuses messages over 10 MB
const FIGURE_SIDE = 1500; // pixels

export const ROLES: Record<Role, { label: string; about: string }> = {
  document: {
    label: "Targets, structure or recipe",
    about: "A JSON file, or a GeoTIFF or PNG exported from here.",
  },
  terrain: { label: "Terrain", about: "A raster for the patches to follow." },
  mask: {
    label: "Mask",
    about: "Polygons, or a raster whose nodata cells lie outside.",
  },
  cover: { label: "Land cover", about: "A real map, to regrow, to test or to draw on." },
  lesson: { label: "Lesson", about: "A teacher's lesson, as a JSON file." },
  clip: { label: "Study area", about: "" }, // the land cover's dialog asks for it
};

function base64(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

export class Files {
  readonly el = h("div", { hidden: true });
  private readonly inputs = new Map<string, HTMLInputElement>();
  /** The open dialog of a real map, with the user's choices when a study area was asked for. */
  private cover: { dialog: HTMLDialogElement; choices: Map<string, CoverChoice> } | null = null;

  constructor(
    private readonly session: Session,
    private readonly root: HTMLElement,
  ) {
    for (const [role, { label }] of Object.entries(ROLES)) {
      // It lists no endings to accept, since an iPad greys out those that it does not know.
      const input = h("input", { type: "file", "aria-label": `${label} file` });
      input.addEventListener("change", () => {
        const file = input.files?.[0];
        if (file) session.enqueue(`Reading ${file.name}`, () => this.load(role as Role, file));
        input.value = ""; // so that the same file can be chosen again
      });
      this.inputs.set(role, input);
      this.el.append(input);
    }
  }

  choose(role: Role): void {
    this.inputs.get(role)?.click();
  }

  chooseCellValues(): void {
    chooseCellValues(this.root, this.session);
  }

  export(format: string): void {
    this.session.enqueue(`Exporting ${format}`, async () => {
      const reply = await this.ask({
        kind: "export",
        format,
        codes: codesOf(this.session),
        stretch: this.session.cellValues.stretch,
      });
      const { name = "landscape", body } = reply;
      this.session.passOn(reply);
      if (name.endsWith(".py")) await showCode(this.root, name, new TextDecoder().decode(body));
      else download(name, body);
    });
  }

  exportFigure(): void {
    const { frame, look, setup } = this.session;
    if (!frame) return;
    figure(frame, look.chosen, setup, FIGURE_SIDE).toBlob(
      (png) => png && download("figure.png", png),
    );
  }

  private async ask(request: Request): Promise<Reply> {
    const reply = await this.session.link.send(request);
    if (reply.error) throw new Error(reply.error);
    return reply;
  }

  private async load(role: Role, file: File): Promise<void> {
    const { name, size } = file;
    let offset = 0;
    let reply: Reply;
    do {
      const part = await base64(file.slice(offset, offset + PART));
      reply = await this.session.link.send({ kind: "upload", role, name, size, offset, part });
      if (reply.error) return this.refuse(role, reply.error);
      offset += PART;
    } while (offset < size);
    if (role === "mask" && reply.state && !this.session.sources.partOf(reply.state).mask) {
      reply.notes?.push("It leaves no cell out, so the whole grid is inside.");
    }
    if (reply.preset) this.session.open(this.session.addLesson(reply.preset).state);
    else if (reply.classes)
      await this.offerCover(reply, role === "clip" ? this.cover?.choices : undefined);
    else this.adopt(name, reply);
  }

  /** A dialog hides the page's notices, so what goes wrong with a study area is said in it. */
  private refuse(role: Role, error: string): void {
    const status =
      role === "clip" &&
      this.cover?.dialog.open &&
      this.cover.dialog.querySelector("[role=status]");
    if (!status) throw new Error(error);
    status.replaceChildren(h("span", "missed", error));
  }

  private async offerCover(reply: Reply, choices = new Map<string, CoverChoice>()): Promise<void> {
    const { name = "", classes = [], notes = [] } = reply;
    const regrow = async (request: Request) => {
      const regrown = await this.ask(request);
      this.session.pinned = regrown.body.length ? await realMap(regrown.body) : null;
      this.session.look.layer = "flat"; // the real map has no terrain to be shaded by
      this.adopt(name, { ...regrown, notes: [...notes, ...(regrown.notes ?? [])] });
    };
    const map = await realMap(reply.body);
    this.cover?.dialog.close();
    const dialog = chooseClasses(this.root, this.session.setup, map, classes, choices, {
      take: (chosen, edges, use) =>
        this.session.enqueue(`Reading ${name}`, () =>
          regrow({ kind: "regrow", name, classes: chosen, edges, use }),
        ),
      clip: (chosen) => {
        this.cover = { dialog, choices: chosen };
        this.choose("clip");
      },
    });
    this.cover = { dialog, choices };
  }

  private adopt(name: string, { state, notes = [] }: Reply): void {
    if (state) this.session.store.replace(state);
    this.session.redraw(); // the state may be the same, but have been waiting for this file
    this.session.say(notes.length ? `Loaded ${name}. ${notes.join(" ")}` : "");
  }
}
