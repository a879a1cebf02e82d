// Ties the player, the plots and the list of checks to one input angle.
import { Player } from "./player.js";
import { Plots } from "./plots.js";

export class Viewer {
  constructor(playerElement, plotsElement, findingsElement) {
    this.plots = new Plots(plotsElement, (angle) => this.player.seek(angle));
    this.player = new Player(playerElement, (angle) => this.plots.point(angle));
    findingsElement.addEventListener("click", (event) => {
      const worst = event.target.closest(".checks button")?.dataset;
      if (!worst) return;
      this.player.seek(Number(worst.input ?? 0));
      if (worst.x) this.player.focus(Number(worst.x), Number(worst.y));
      else this.player.fit();
      playerElement.scrollIntoView({ block: "nearest" });
    });
  }

  show(scene) {
    this.plots.show(scene.plots);
    this.player.show(scene);
  }
}
