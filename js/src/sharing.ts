/** Share links: the page's address holds the recipe. Python writes and reads the text. */

import { showLink } from "./dialogs";
import type { Session } from "./session";
import { same } from "./store";
import type { State } from "./types";

export class Sharing {
  private written: { link: string; state: State } | null = null;
  private readonly builtIn: number;

  constructor(
    private readonly session: Session,
    private readonly root: HTMLElement,
    signal: AbortSignal,
  ) {
    this.builtIn = session.setup.presets.length;
    addEventListener("hashchange", () => this.follow(), { signal });
    session.onRest = async () => {
      if (location.hash || !same(session.store.state, session.setup.initial)) await this.write();
    };
    this.follow();
  }

  share(): void {
    this.session.enqueue("Making the link", async () => {
      await this.write();
      const { sha256, raster } = this.session.store.state.terrain;
      const onSite = this.session.setup.presets
        .slice(0, this.builtIn)
        .some(({ state }) => state.terrain.sha256 === sha256);
      await showLink(this.root, location.href, sha256 && !onSite ? (raster ?? "terrain") : null);
    });
  }

  private async write(): Promise<void> {
    const [before, { state }] = [location.hash, this.session.store];
    const { link } = await this.session.link.send({ kind: "link" });
    if (!link || location.hash !== before) return; // the user has opened another link meanwhile
    history.replaceState(history.state, "", `#${link}`);
    this.written = { link: location.hash, state };
  }

  private follow(): void {
    const { session } = this;
    const link = location.hash;
    const isOnShow = link === this.written?.link && session.store.state === this.written.state;
    if (isOnShow || link.length < 2 || document.getElementById(link.slice(1))) return;
    session.enqueue("Opening the link", async () => {
      const { state, error, preset } = await session.link.send({ kind: "follow", link });
      if (preset) session.addLesson(preset);
      session.open(state ?? session.setup.initial);
      session.say(error ? `${error} This is the default view.` : "", true);
    });
  }
}
