// The world's origin and axes, drawn over the canvas so that the model does not hide them.

import * as THREE from "three";
import { element } from "./overlay";

/** IFC's Z points up, where three.js has its Y. */
const AXES = { x: new THREE.Vector3(1, 0, 0), y: new THREE.Vector3(0, 0, -1), z: new THREE.Vector3(0, 1, 0) };
/** In pixels, of an axis that lies across the view. */
const LENGTH = 44;
const LABEL_GAP = 9;
/** Where the axes stand, from the lower right corner, while the origin is out of view. */
const CORNER = 64;

export function drawAxes(camera: THREE.Camera, width: number, height: number): void {
  const origin = new THREE.Vector3().project(camera);
  const isBeforeCamera = new THREE.Vector3().applyMatrix4(camera.matrixWorldInverse).z < 0;
  const isInView = isBeforeCamera && Math.abs(origin.x) <= 1 && Math.abs(origin.y) <= 1;
  const [left, top] = isInView ? [((origin.x + 1) * width) / 2, ((1 - origin.y) * height) / 2] : [width - CORNER, height - CORNER];
  const figure = element("axes", SVGSVGElement);
  figure.style.transform = `translate(${left}px, ${top}px)`;
  figure.classList.toggle("at-origin", isInView);
  for (const [name, axis] of Object.entries(AXES)) {
    const { x, y } = axis.clone().transformDirection(camera.matrixWorldInverse);
    figure.querySelector(`.${name} path`)?.setAttribute("d", `M0 0L${x * LENGTH} ${-y * LENGTH}`);
    figure.querySelector(`.${name} text`)?.setAttribute("transform", `translate(${x * (LENGTH + LABEL_GAP)} ${-y * (LENGTH + LABEL_GAP)})`);
  }
}
