// Draws each .plot from the JSON that reports.exhibits.figures.interactive wrote inside it.
"use strict";

(() => {
  const prepared = new WeakSet();
  const ROOM_FOR_LABELS = 80;

  async function draw(canvas, figure, width) {
    const size = { width, height: figure.page.frameHeight + ROOM_FOR_LABELS };
    if (canvas.data) {
      await Plotly.relayout(canvas, size);
    } else {
      // A finger on a plot should scroll the page, not draw a zoom box.
      const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
      await Plotly.newPlot(canvas, figure.data, { ...figure.layout, ...size, dragmode }, figure.config);
      if (figure.page.onlyInZoom.length) canvas.on("plotly_relayout", () => markOffScale(canvas, figure));
    }
    // Labels and legend take their room from the frame: give it back.
    const missing = figure.page.frameHeight - canvas.querySelector(".nsewdrag").getBBox().height;
    await Plotly.relayout(canvas, { height: size.height + missing });
  }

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

  function prepare(plot) {
    prepared.add(plot);
    const figure = JSON.parse(plot.querySelector("script[type='application/json']").textContent);
    const frame = plot.querySelector(".plot-frame");
    const canvas = frame.appendChild(document.createElement("div"));
    frame.style.minHeight = `${figure.page.frameHeight}px`;

    // A plot in a closed <details> has no width, and is drawn when it gets one.
    let drawnWidth = 0;
    let drawing = Promise.resolve();
    new ResizeObserver(() => {
      const width = Math.max(frame.clientWidth, figure.page.minWidth);
      if (!frame.clientWidth || width === drawnWidth) return;
      drawnWidth = width;
      drawing = drawing.then(() => draw(canvas, figure, width)).then(() => plot.classList.add("drawn"));
    }).observe(frame);

    const zoom = plot.querySelector("[data-zoom]");
    if (zoom) connectZoom(zoom, canvas, figure);
    for (const button of plot.querySelectorAll("[data-download]")) {
      button.addEventListener("click", () => download(canvas, button.dataset.download, figure.page.filename));
    }
  }

  function prepareAll() {
    for (const plot of document.querySelectorAll(".plot")) {
      if (!prepared.has(plot)) prepare(plot);
    }
  }

  document.addEventListener("htmx:load", prepareAll);
  prepareAll();
})();
