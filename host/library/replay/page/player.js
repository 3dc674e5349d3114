// The controls and the order curve.

const slider = part('slider', HTMLInputElement);
const speed = part('speed', HTMLSelectElement);
const showsSegments = part('segments', HTMLInputElement);
const showsDeadlocks = part('deadlocks', HTMLInputElement);
const chart = part('chart', SVGSVGElement);
const lastFrame = film.frames.length - 1;

let shown = 0;
let playing = false;
let nextTick = 0;

/**
 * @param {Frame} frame
 * @returns {number} Its place along the chart.
 */
function timeOf(frame) {
    const first = film.frames[0].step;
    return chart.viewBox.baseVal.width * (frame.step - first) / Math.max(film.frames[lastFrame].step - first, 1);
}

/**
 * @param {string} id
 * @param {(frame: Frame) => number} share
 * @returns {void}
 */
function drawCurve(id, share) {
    const points = film.frames.map(frame => `${timeOf(frame)},${chart.viewBox.baseVal.height * (1 - share(frame))}`);
    part(id, SVGElement).setAttribute('points', points.join(' '));
}

/**
 * @param {Frame} frame
 * @returns {string}
 */
function describe(frame) {
    const erratic = frame.switches.filter(([, , , isErratic]) => isErratic).length;
    return `Step ${withCommas(frame.step)}: order ${frame.order.toFixed(3)}, ` +
        `local order ${frame.localOrder.toFixed(3)}; conflicts ${frame.conflicts.length}, ` +
        `rational switches ${frame.switches.length - erratic}, erratic ${erratic}` +
        (film.canReverse ? `, reversals ${frame.reversals.length}` : '');
}

/**
 * @param {number} index
 * @returns {void}
 */
function show(index) {
    shown = Math.max(0, Math.min(index, lastFrame));
    const frame = film.frames[shown];
    drawStructures(showsSegments.checked ? frame.segments : [], showsDeadlocks.checked ? frame.deadlocks : []);
    drawEvents(frame);
    drawLocusts(frame);
    part('cursor', SVGElement).setAttribute('d', `M${timeOf(frame)} 0V${chart.viewBox.baseVal.height}`);
    slider.valueAsNumber = shown;
    slider.setAttribute('aria-valuetext', `step ${frame.step}`);
    say('clock', `t = ${withCommas(frame.step)}`);
    say('status', describe(frame));
}

/**
 * @param {boolean} plays
 * @returns {void}
 */
function setPlaying(plays) {
    playing = plays;
    say('play', plays ? 'Pause' : 'Play');
    clearTimeout(nextTick);
    if (plays) nextTick = setTimeout(tick, 1000 / Number(speed.value));
}

/** @returns {void} */
function tick() {
    // The wait comes first, so that drawing takes none of its own.
    setPlaying(shown + 1 < lastFrame);
    show(shown + 1);
}

/** @returns {void} */
function togglePlaying() {
    if (!playing && shown === lastFrame) show(0);
    setPlaying(!playing);
}

/**
 * @param {number} index
 * @returns {void}
 */
function seek(index) {
    setPlaying(false);
    show(index);
}

/**
 * @param {number} change
 * @returns {void}
 */
function changeSpeed(change) {
    speed.selectedIndex = Math.max(0, Math.min(speed.selectedIndex + change, speed.length - 1));
}

/** @type {Map<string, () => void>} */
const keys = new Map([
    [' ', togglePlaying],
    ['arrowleft', () => seek(shown - 1)],
    ['arrowright', () => seek(shown + 1)],
    ['home', () => seek(0)],
    ['end', () => seek(lastFrame)],
    ['-', () => changeSpeed(-1)],
    ['+', () => changeSpeed(1)],
    ['=', () => changeSpeed(1)],
    ['s', () => showsSegments.click()],
    ['d', () => showsDeadlocks.click()],
]);

/**
 * @param {KeyboardEvent} event
 * @returns {void}
 */
function handleKey(event) {
    const action = keys.get(event.key.toLowerCase());
    const pressesControl =
        event.key === ' ' && event.target instanceof Element && event.target.matches('button, select, [type=checkbox]');
    if (!action || pressesControl || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
}

/**
 * @param {MouseEvent} event
 * @returns {void}
 */
function seekOnChart(event) {
    const box = chart.getBoundingClientRect();
    seek(Math.round(lastFrame * (event.clientX - box.left) / box.width));
}

document.title = `ringmarch: ${film.title}`;
sayInPhrases('title', film.title);
sayInPhrases('subtitle', film.subtitle);
say('cuts', film.cuts);
say('command', film.command);
say('first-step', `t = ${withCommas(film.frames[0].step)}`);
say('last-step', withCommas(film.frames[lastFrame].step));
for (const rate of [...new Set([1, 2, 5, 10, 20, 50, film.speed])].sort((a, b) => a - b))
    speed.add(new Option(`${rate}/s`, String(rate), false, rate === film.speed));
slider.max = String(lastFrame);
showsSegments.checked = film.segments;
showsDeadlocks.checked = film.deadlocks;
drawTracks();
if (!film.canReverse) part('reversal-key', HTMLElement).remove();
drawCurve('order-curve', frame => frame.order);
drawCurve('local-order-curve', frame => frame.localOrder);
show(0);

part('play', HTMLButtonElement).addEventListener('click', togglePlaying);
part('back', HTMLButtonElement).addEventListener('click', () => seek(shown - 1));
part('forward', HTMLButtonElement).addEventListener('click', () => seek(shown + 1));
slider.addEventListener('input', () => seek(slider.valueAsNumber));
for (const box of [showsSegments, showsDeadlocks]) box.addEventListener('change', () => show(shown));
chart.addEventListener('click', seekOnChart);
document.addEventListener('keydown', handleKey);
