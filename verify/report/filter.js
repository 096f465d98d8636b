// Shows the rows that match every menu, and every word that is searched for.
{
  const box = document.currentScript.parentElement;
  const form = box.querySelector("form");
  const rows = [...box.querySelectorAll("tr[data-facets]")];
  const menus = [...form.querySelectorAll("select")];

  const matches = (row) => {
    const facets = JSON.parse(row.dataset.facets);
    const said = [...row.cells].map((cell) => cell.textContent);
    const text = [...said, ...Object.values(facets).flat()].join(" ").toLowerCase();
    const words = form.elements.text.value.toLowerCase().split(/\s+/);
    return (
      menus.every((menu) => !menu.value || facets[menu.name].includes(menu.value)) &&
      words.every((word) => text.includes(word))
    );
  };

  const update = () => {
    for (const row of rows) row.hidden = !matches(row);
    let heading;
    for (const row of box.querySelectorAll("tbody tr")) {
      if (!row.dataset.facets) heading = row;
      if (row === heading) heading.hidden = true; // until a row under it is shown
      else if (heading && !row.hidden) heading.hidden = false;
    }
    const shown = rows.filter((row) => !row.hidden).length;
    form.querySelector("output").value = `${shown} of ${rows.length} shown`;
  };

  form.addEventListener("input", update);
  form.addEventListener("change", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("pageshow", update); // going back restores the controls
  form.hidden = false;
  update();
}
