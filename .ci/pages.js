// Loads each page that is named after the # in the address of pages.html, and reports on it.
const pages = location.hash.slice(1).split(",");
let failures = 0;

function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

function faultsOfNodes(page) {
  const faults = [];
  for (const drawing of page.querySelectorAll(".graph, .tree")) {
    const boxes = [...drawing.querySelectorAll("circle, .term, .probability")].map(node => node.getBoundingClientRect());
    if (boxes.some(box => box.width === 0)) faults.push("a node has no size");
    if (boxes.some((box, index) => boxes.slice(0, index).some(other => overlap(box, other)))) faults.push("nodes overlap");
    const frame = drawing.getBoundingClientRect();
    const isInside = box => box.left >= frame.left && box.right <= frame.right && box.top >= frame.top && box.bottom <= frame.bottom;
    if (drawing.matches(".graph") && !boxes.every(isInside)) faults.push("a node is outside its graph");
  }
  return faults;
}

function folds(page) {
  const section = page.querySelector("details");
  const height = section.offsetHeight;
  section.querySelector("summary").click();
  return !section.open && section.offsetHeight < height;
}

function inspect(page, start) {
  const height = page.body.offsetHeight;
  const milliseconds = Math.round(performance.now() - start);
  for (const section of page.querySelectorAll("details")) section.open = true;
  const faults = faultsOfNodes(page);
  if (height === 0) faults.push("it is empty");
  if (page.querySelector("script, [src], a")) faults.push("it has a script or a reference");
  if (!folds(page)) faults.push("it does not fold");
  const sizes = `${page.querySelectorAll("details").length} sections, ${page.querySelectorAll("circle, .term").length} nodes`;
  return { faults, summary: `${milliseconds} ms, ${sizes}: ${page.title}` };
}

// Each frame is added while the one before it loads, so the browser waits for all of them.
function check(index) {
  const report = document.getElementById("report");
  if (index === pages.length) {
    report.append(failures === 0 ? "all pages passed\n" : "");
    return;
  }
  const frame = Object.assign(document.createElement("iframe"), { src: pages[index], width: 1200, height: 800 });
  const start = performance.now();
  frame.onload = () => {
    const { faults, summary } = inspect(frame.contentDocument, start);
    failures += faults.length;
    report.append(faults.length === 0 ? `ok ${summary}\n` : `FAILED ${summary}: ${faults.join("; ")}\n`);
    frame.hidden = true;
    check(index + 1);
  };
  document.body.append(frame);
}

check(0);
