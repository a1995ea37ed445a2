// Draws each .plot from the JSON that reports.exhibits.figures.interactive wrote inside it.
// A plot gets its height at once, so that nothing moves later. It is drawn when it comes near the
// window, or is printed.
"use strict";

(() => {
  const NEAR = 600; // pixels above and below the window
  const plots = new WeakMap(); // by their frames
  const near = new Set(); // of frames
  const ruler = document.createElement("canvas").getContext("2d");
  let drawing = false;
  let rehearsed = false;

  function linesOf(text) {
    return text.split("<br>").map((line) => line.replace(/&[#\w]+;/g, "x"));
  }

  function widthOf(text) {
    return Math.max(...linesOf(text).map((line) => ruler.measureText(line).width));
  }

  // Plotly's own rules, near enough: what they miss only makes the frame a little taller or shorter.
  function roomBelow(axis, frameWidth) {
    if (!axis.visible) return 8;
    const title = axis.title.text ? 26 : 0;
    if (!axis.ticktext) return 34 + title;
    const widest = Math.max(...axis.ticktext.map(widthOf));
    const lines = Math.max(...axis.ticktext.map((label) => linesOf(label).length));
    return 20 + title + (widest < frameWidth / axis.ticktext.length ? 16 * lines : widest);
  }

  function roomAbove(traces, frameWidth) {
    const widths = traces.filter((trace) => trace.showlegend).map((trace) => widthOf(trace.name) + 45);
    if (!widths.length) return 8;
    const fit = widths.reduce((sum, width) => sum + width) < frameWidth;
    const columns = fit ? widths.length : Math.max(1, Math.floor(frameWidth / Math.max(...widths)));
    return 22 + 19 * Math.ceil(widths.length / columns);
  }

  function heightOf({ data, layout, page }, width) {
    ruler.font = `${layout.font.size}px ${layout.font.family}`;
    const frameWidth = width - 30 - Math.max(40, ...(layout.yaxis.ticktext ?? []).map(widthOf));
    return Math.round(roomAbove(data, frameWidth) + page.frameHeight + roomBelow(layout.xaxis, frameWidth));
  }

  // A plot in a closed <details> has no width, and waits until it gets one.
  function makeRoom(plot, available) {
    const width = Math.max(available, plot.figure.page.minWidth);
    if (!available || width === plot.size?.width) return;
    plot.size = { width, height: heightOf(plot.figure, width) };
    plot.due = true;
    Object.assign(plot.canvas.style, { width: `${width}px`, height: `${plot.size.height}px` });
  }

  // Plotly has drawn by the time it returns, which printing relies on.
  function draw(plot) {
    const { element, canvas, figure, size } = plot;
    plot.due = false;
    if (canvas.data) {
      Plotly.relayout(canvas, { ...size });
    } else {
      // A finger on a plot should scroll the page, not draw a zoom box.
      const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
      Plotly.newPlot(canvas, figure.data, { ...figure.layout, ...size, dragmode }, figure.config)
        .then(() => element.classList.add("drawn"));
      if (figure.page.onlyInZoom.length) canvas.on("plotly_relayout", () => markOffScale(canvas, figure));
    }
    // With these, the style sheet can shrink it to the paper.
    canvas.style.aspectRatio = `${size.width} / ${size.height}`;
    for (const layer of canvas.querySelectorAll(".main-svg")) {
      layer.setAttribute("viewBox", `0 0 ${size.width} ${size.height}`);
    }
  }

  function distance(frame) {
    const { top, bottom } = frame.getBoundingClientRect();
    return Math.max(0, top - innerHeight, -bottom);
  }

  // Plotly's first plot takes twice as long as any other, while its code is compiled.
  function rehearse() {
    rehearsed = true;
    const stage = document.body.appendChild(document.createElement("div"));
    Object.assign(stage.style, { position: "fixed", top: 0, visibility: "hidden" });
    const trace = { x: [0, 1], y: [0, 1], mode: "lines+markers", showlegend: true };
    Plotly.newPlot(stage, [trace], { width: 300, height: 300 }, { displayModeBar: false });
    stage.remove();
  }

  // One plot in each task, so that the browser can answer in between.
  function drawNearest() {
    if (drawing || !window.Plotly) return;
    drawing = true;
    setTimeout(() => {
      drawing = false;
      const due = [...near].filter((frame) => frame.isConnected && plots.get(frame).due);
      if (rehearsed && !due.length) return;
      drawNearest();
      if (rehearsed) draw(plots.get(due.sort((a, b) => distance(a) - distance(b))[0]));
      else rehearse();
    });
  }

  const resizing = new ResizeObserver((changes) => {
    // Not at once: a new height would be a second change in the same round.
    requestAnimationFrame(() => {
      for (const { target } of changes) makeRoom(plots.get(target), target.clientWidth);
      drawNearest();
    });
  });

  const approaching = new IntersectionObserver((changes) => {
    for (const { target, isIntersecting } of changes) isIntersecting ? near.add(target) : near.delete(target);
    drawNearest();
  }, { rootMargin: `${NEAR}px 0px` });

  // The marks for results off the scale stand at the edges of the button's zoom, and fit no other.
  function markOffScale(canvas, figure) {
    const { zoom, onlyInZoom } = figure.page;
    const visible = Object.entries(zoom).every(([key, ends]) =>
      ends.every((end, index) => canvas.layout[key.split(".")[0]].range[index] === end));
    if (canvas.data[onlyInZoom[0]].visible !== visible) Plotly.restyle(canvas, { visible }, onlyInZoom);
  }

  function connectZoom(button, canvas, figure) {
    const whole = {
      "xaxis.range": [...figure.layout.xaxis.range],
      "yaxis.range": [...figure.layout.yaxis.range],
    };
    button.addEventListener("click", () => {
      const close = button.getAttribute("aria-pressed") !== "true";
      button.setAttribute("aria-pressed", close);
      Plotly.relayout(canvas, structuredClone(close ? figure.page.zoom : whole));
    });
  }

  function download(canvas, format, filename) {
    const { width, height } = canvas.layout;
    Plotly.downloadImage(canvas, { format, filename, width, height, scale: format === "png" ? 3 : 1 });
  }

  function prepare(frame) {
    const element = frame.closest(".plot");
    const figure = JSON.parse(element.querySelector("script[type='application/json']").textContent);
    const canvas = frame.appendChild(document.createElement("div"));
    plots.set(frame, { element, figure, canvas });
    resizing.observe(frame);
    approaching.observe(frame);

    const zoom = element.querySelector("[data-zoom]");
    if (zoom) connectZoom(zoom, canvas, figure);
    for (const button of element.querySelectorAll("[data-download]")) {
      button.addEventListener("click", () => download(canvas, button.dataset.download, figure.page.filename));
    }
  }

  function forget({ target }) {
    if (!plots.has(target)) return;
    resizing.unobserve(target);
    approaching.unobserve(target);
    near.delete(target);
  }

  function allFrames() {
    return [...document.querySelectorAll(".plot-frame")];
  }

  function prepareAll() {
    const frames = allFrames().filter((frame) => !plots.has(frame));
    const widths = frames.map((frame) => frame.clientWidth); // before any change, for one layout
    frames.forEach(prepare);
    frames.forEach((frame, index) => makeRoom(plots.get(frame), widths[index]));
    // The observer would tell of these only after the next paint.
    for (const frame of frames) if (!distance(frame)) near.add(frame);
    drawNearest();
  }

  function drawAll() {
    for (const plot of allFrames().map((frame) => plots.get(frame))) if (plot?.due && window.Plotly) draw(plot);
  }

  for (const swap of ["htmx:afterSwap", "htmx:load"]) document.addEventListener(swap, prepareAll);
  document.addEventListener("htmx:beforeCleanupElement", forget);
  document.addEventListener("DOMContentLoaded", drawNearest); // by when Plotly has loaded
  addEventListener("beforeprint", drawAll);
  prepareAll();
})();
