// The camera, the lights and the mouse.

import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Viewpoint } from "../src/preview/messages";
import { drawAxes } from "./axes";

const FIELD_OF_VIEW = 35;
/** From the south-east and above. */
const FIRST_DIRECTION = new THREE.Vector3(0.7, 0.55, 1);
const FIT_MARGIN = 1.05;
/** A press that moves further than this many pixels turns the model and is no click. */
const CLICK_SLACK = 4;

export class Stage {
  readonly scene = new THREE.Scene();
  /** Around all that there is to see. */
  readonly bounds = new THREE.Sphere();
  private readonly camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW);
  private readonly renderer: THREE.WebGLRenderer;
  private readonly controls: OrbitControls;
  private isFrameDue = false;

  /** Throws if there is no WebGL. */
  constructor(private readonly canvas: HTMLCanvasElement) {
    // The canvas is transparent, so the background is the theme's. It is drawn only when something has changed.
    this.renderer = new THREE.WebGLRenderer({ canvas, alpha: true, antialias: true, preserveDrawingBuffer: true });
    const lamp = new THREE.DirectionalLight("white", 1.3);
    lamp.position.set(-0.6, 0.8, 1);
    this.camera.add(lamp, lamp.target);
    this.scene.add(this.camera, new THREE.HemisphereLight("white", "#999999", 2));

    this.camera.position.copy(FIRST_DIRECTION);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.listenToKeyEvents(canvas);
    const redraw = (): void => {
      this.redraw();
    };
    this.controls.addEventListener("change", redraw);
    canvas.addEventListener("webglcontextrestored", redraw);
    new ResizeObserver(redraw).observe(canvas);
  }

  get hasRoom(): boolean {
    return this.canvas.clientWidth > 0 && this.canvas.clientHeight > 0;
  }

  redraw(): void {
    if (this.isFrameDue) {
      return;
    }
    this.isFrameDue = true;
    requestAnimationFrame(() => {
      this.isFrameDue = false;
      if (this.hasRoom) {
        this.adjust();
        this.renderer.render(this.scene, this.camera);
        drawAxes(this.camera, this.canvas.clientWidth, this.canvas.clientHeight);
      }
    });
  }

  /** Follows the canvas's size, and keeps the range of depths tight so that close faces do not flicker. */
  private adjust(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const size = this.renderer.getSize(new THREE.Vector2());
    if (size.width !== width || size.height !== height || this.renderer.getPixelRatio() !== devicePixelRatio) {
      this.renderer.setDrawingBufferSize(width, height, devicePixelRatio);
    }
    const toTarget = this.controls.getDistance();
    const toCentre = this.camera.position.distanceTo(this.bounds.center);
    this.camera.aspect = width / height;
    this.camera.near = toTarget / 100;
    this.camera.far = 2 * Math.max(toCentre + this.bounds.radius, toTarget);
    this.camera.updateProjectionMatrix();
  }

  /** Moves so that the box fills the view, seen from the same side as before. */
  fit(box: THREE.Box3): void {
    if (box.isEmpty() || !this.hasRoom) {
      return;
    }
    const { center, radius } = box.getBoundingSphere(new THREE.Sphere());
    const halfHeight = THREE.MathUtils.degToRad(FIELD_OF_VIEW / 2);
    const halfWidth = Math.atan((Math.tan(halfHeight) * this.canvas.clientWidth) / this.canvas.clientHeight);
    const distance = (FIT_MARGIN * (radius || 1)) / Math.sin(Math.min(halfHeight, halfWidth));
    this.camera.position.sub(this.controls.target).setLength(distance).add(center);
    this.controls.target.copy(center);
    this.controls.update();
    this.redraw();
  }

  /** Whether all of the box is in view. */
  shows(box: THREE.Box3): boolean {
    const isInView = (corner: THREE.Vector3): boolean => {
      const isBeforeCamera = corner.clone().applyMatrix4(this.camera.matrixWorldInverse).z < 0;
      const { x, y } = corner.project(this.camera);
      return isBeforeCamera && Math.abs(x) <= 1 && Math.abs(y) <= 1;
    };
    const ends = [box.min, box.max];
    return ends.every(({ x }) => ends.every(({ y }) => ends.every(({ z }) => isInView(new THREE.Vector3(x, y, z)))));
  }

  moveTo({ position, target }: Viewpoint): void {
    this.camera.position.fromArray(position);
    this.controls.target.fromArray(target);
    this.controls.update();
  }

  onMove(listener: (viewpoint: Viewpoint) => void): void {
    this.controls.addEventListener("change", () => {
      listener({ position: this.camera.position.toArray(), target: this.controls.target.toArray() });
    });
  }

  onClick(listener: (ray: THREE.Raycaster) => void): void {
    const pressedAt = new THREE.Vector2();
    this.canvas.addEventListener("pointerdown", (event) => pressedAt.set(event.offsetX, event.offsetY));
    this.canvas.addEventListener("click", ({ offsetX: x, offsetY: y }) => {
      if (pressedAt.distanceTo({ x, y }) > CLICK_SLACK) {
        return;
      }
      const raycaster = new THREE.Raycaster();
      const point = new THREE.Vector2((2 * x) / this.canvas.clientWidth - 1, 1 - (2 * y) / this.canvas.clientHeight);
      raycaster.setFromCamera(point, this.camera);
      listener(raycaster);
    });
  }
}
