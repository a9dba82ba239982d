// Each film keeps its frames as JSON beside its slider.
for (const film of document.querySelectorAll('.film')) {
  const frames = JSON.parse(film.querySelector('script').textContent);
  const slider = film.querySelector('input'), button = film.querySelector('button');
  const paths = film.querySelectorAll('path.moving'), image = film.querySelector('image');
  let timer = 0;
  const twins = film.closest('.pair')?.querySelectorAll('input') ?? [];
  const show = () => {
    const frame = frames[slider.value];
    film.querySelector('output').textContent = 't = ' + frame.t;
    paths.forEach((path, k) => path.setAttribute('d', frame.d[k]));
    if (image) image.setAttribute('href', frame.i);
    for (const twin of twins) {
      if (twin.value === slider.value) continue;
      twin.value = slider.value;
      twin.oninput?.();
    }
  };
  const advance = () => {
    slider.value = (+slider.value + 1) % frames.length;
    show();
  };
  slider.oninput = show;
  button.onclick = () => {
    button.textContent = timer ? 'Play' : 'Pause';
    timer = timer ? clearInterval(timer) : setInterval(advance, 70);
  };
  show();
}
