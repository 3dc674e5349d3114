// Drawing a frame on concentric rings. Track 0 is innermost, and x runs clockwise from the top.

const outerRadius = 98;
const pitch = Math.min(0.7 * outerRadius / film.tracks, 0.16 * outerRadius);

/**
 * @param {number} track
 * @returns {number}
 */
function radiusOf(track) {
    return outerRadius - (film.tracks - 0.5 - track) * pitch;
}

/**
 * @param {number} track
 * @returns {number} What fits in one of its cells.
 */
function glyphSize(track) {
    return 0.85 * Math.min(pitch, 2 * Math.PI * radiusOf(track) / film.length);
}

/**
 * @param {number} radius
 * @param {number} x
 * @returns {[number, number]}
 */
function placeOf(radius, x) {
    const angle = 2 * Math.PI * x / film.length;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
}

/**
 * @param {number} track
 * @param {number} x
 * @returns {string} The transform that puts a shape of one unit there, with its x along the clockwise heading.
 */
function inCell(track, x) {
    return `rotate(${360 * x / film.length}) translate(0 -${radiusOf(track)}) scale(${glyphSize(track)})`;
}

/**
 * In two halves, since one arc cannot close a circle.
 * @param {number} radius
 * @param {number} from
 * @param {number} to
 * @returns {string} A path without its first command.
 */
function arcPath(radius, from, to) {
    const arc = `A${radius} ${radius} 0 0 ${to > from ? 1 : 0}`;
    return `${placeOf(radius, from)}${arc} ${placeOf(radius, (from + to) / 2)}${arc} ${placeOf(radius, to)}`;
}

/**
 * @param {Node} layer
 * @param {string} tag
 * @param {Record<string, string|number>} attributes
 * @returns {Element}
 */
function draw(layer, tag, attributes) {
    const element = document.createElementNS(part('rings', SVGElement).namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    return layer.appendChild(element);
}

/**
 * @param {string} id
 * @returns {SVGElement}
 */
function emptied(id) {
    const layer = part(id, SVGElement);
    layer.replaceChildren();
    return layer;
}

/** @returns {void} */
function drawTracks() {
    const layer = emptied('tracks');
    for (let track = 0; track < film.tracks; ++track)
        draw(layer, 'circle', {class: 'track', r: radiusOf(track), 'stroke-width': 0.92 * pitch});
    const mostEdges = 200;
    for (let x = 0; x < film.length && film.length <= mostEdges; ++x) {
        const d = `M${placeOf(radiusOf(-0.5), x - 0.5)}L${placeOf(outerRadius, x - 0.5)}`;
        draw(layer, 'path', {class: 'cell-edges', d, 'stroke-width': 0.06 * glyphSize(0)});
    }
    for (let x = 0; x < film.length; x += Math.ceil(film.length / 6)) {
        const [left, top] = placeOf(outerRadius + 4.5, x);
        draw(layer, 'text', {x: left, y: top + 1.6}).textContent = String(x);
    }
}

/**
 * @param {Frame} frame
 * @returns {void}
 */
function drawLocusts(frame) {
    const layer = emptied('locusts');
    frame.cells.split('/').forEach((cells, track) => {
        for (let x = 0; x < cells.length; ++x) {
            if (cells[x] === '.') continue;
            draw(layer, 'use', {
                href: cells[x] === 'R' ? '#clockwise' : '#counterclockwise',
                transform: inCell(track, x),
            });
        }
    });
}

/**
 * @param {Frame} frame
 * @returns {void}
 */
function drawEvents(frame) {
    const layer = emptied('events');
    for (const [track, x] of frame.conflicts) {
        const d = `M${arcPath(radiusOf(track), x, x + 1)}`;
        draw(layer, 'path', {class: 'conflict', d, 'stroke-width': 1.05 * glyphSize(track)});
    }
    for (const [track, x, toTrack, erratic] of frame.switches) {
        const mark = draw(layer, 'g', {
            class: erratic ? 'erratic' : 'rational',
            transform: inCell(track, x),
            'stroke-width': erratic ? 0.09 : 0.14,
        });
        const cross = erratic ? 'M-.2 -.2l.4 .4m0 -.4l-.4 .4' : '';
        draw(mark, 'path', {d: `M0 0V${(track - toTrack) * pitch / glyphSize(track)}${cross}`});
        if (!erratic) draw(mark, 'circle', {r: 0.16});
    }
    for (const [track, x] of frame.reversals)
        draw(layer, 'circle', {class: 'reversal', r: 0.66, transform: inCell(track, x), 'stroke-width': 0.09});
}

/**
 * @param {Arc[]} segments
 * @param {Arc[]} deadlocks
 * @returns {void}
 */
function drawStructures(segments, deadlocks) {
    const layer = emptied('structures');
    /** @type {(first: number, last: number) => [number, number]} */
    const ends = (first, last) => [first - 0.45, (last < first ? last + film.length : last) + 0.45];
    for (const [track, first, last, heading] of segments) {
        draw(layer, 'path', {
            class: `segment ${heading > 0 ? 'of-clockwise' : 'of-counterclockwise'}`,
            d: `M${arcPath(radiusOf(track), ...ends(first, last))}`,
            'stroke-width': 0.92 * pitch,
        });
    }
    for (const [track, first, last] of deadlocks) {
        const [from, to] = ends(first, last);
        draw(layer, 'path', {
            class: 'deadlock',
            d: `M${arcPath(radiusOf(track + 0.42), from, to)}L${arcPath(radiusOf(track - 0.42), to, from)}Z`,
            'stroke-width': 0.08 * glyphSize(track),
        });
    }
}
