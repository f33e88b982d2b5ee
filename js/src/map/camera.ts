/** Which part of the map is in view. Places are fractions of the map, so two maps can share it. */

import { clamp } from "../format";

export interface Point {
  x: number;
  y: number;
}

export class Camera {
  zoom = 1;
  centre: Point = { x: 0.5, y: 0.5 };
  deepest = 32;

  constructor(private readonly changed: () => void) {}

  /** Zoom, keeping one place where it is. */
  zoomBy(factor: number, about: Point = this.centre): void {
    const zoom = clamp(this.zoom * factor, 1, this.deepest);
    const closer = 1 - this.zoom / zoom;
    this.zoom = zoom;
    this.panBy((about.x - this.centre.x) * closer, (about.y - this.centre.y) * closer);
  }

  panBy(dx: number, dy: number): void {
    const half = 0.5 / this.zoom;
    const { x, y } = this.centre;
    this.centre = { x: clamp(x + dx, half, 1 - half), y: clamp(y + dy, half, 1 - half) };
    this.changed();
  }

  /** Pan just enough to bring a place into view. */
  reveal(place: Point): void {
    const reach = 0.45 / this.zoom;
    const beyond = (offset: number) => offset - clamp(offset, -reach, reach);
    this.panBy(beyond(place.x - this.centre.x), beyond(place.y - this.centre.y));
  }

  fit(): void {
    this.zoomBy(0);
  }
}
