(async () => {
  const { locale, charts } = JSON.parse(document.getElementById("drawings").textContent);
  // `ast` interprets Vega's expressions, since the page's policy forbids eval.
  const options = { renderer: "svg", actions: false, ast: true, formatLocale: locale };
  for (const [index, place] of document.querySelectorAll(".chart").entries()) {
    try {
      await vegaEmbed(place, charts[index], options);
    } catch (error) {
      place.textContent = place.dataset.failure;
      console.error(error);
    }
  }
  document.documentElement.dataset.drawn = "true";
})();
