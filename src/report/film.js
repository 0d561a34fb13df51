for (const film of document.querySelectorAll(".film")) {
  const [image, button, slider, output, data] =
    ["img", "button", "input", "output", "script"].map(tag => film.querySelector(tag));
  const { lines, frames, places } = JSON.parse(data.textContent);
  const show = () => {
    const svg = frames[slider.value].map(line => lines[line]).join("\n");
    image.src = "data:image/svg+xml," + encodeURIComponent(svg);
    output.value = places[slider.value];
    slider.setAttribute("aria-valuetext", output.value);
  };
  let timer = null;
  const pause = () => {
    clearInterval(timer);
    [timer, button.textContent] = [null, "Play"];
  };
  const advance = () => {
    slider.value = (slider.valueAsNumber + 1) % frames.length;
    show();
    if (slider.value === slider.max) pause();
  };
  // A whole film takes four seconds.
  const play = () => ([timer, button.textContent] = [setInterval(advance, 4000 / frames.length), "Pause"]);
  button.addEventListener("click", () => (timer === null ? play() : pause()));
  slider.addEventListener("input", () => (pause(), show()));
  button.disabled = slider.disabled = false;
}
