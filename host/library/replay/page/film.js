// The film that the program recorded, and ways to reach the page. The script draws it, and knows no rule of the model.

/** @typedef {[track: number, first: number, last: number, heading: number]} Arc */

/**
 * @typedef {object} Frame
 * @property {number} step
 * @property {string} cells The tracks, joined by `/`: `R` is clockwise, `L` counterclockwise and `.` empty.
 * @property {[track: number, x: number][]} conflicts At the place of the clockwise locust.
 * @property {[track: number, x: number, toTrack: number, erratic: boolean][]} switches
 * @property {[track: number, x: number][]} reversals
 * @property {Arc[]} segments
 * @property {Arc[]} deadlocks
 * @property {number} order
 * @property {number} localOrder
 */

/**
 * @typedef {object} Film
 * @property {string} title
 * @property {string} subtitle
 * @property {string} cuts
 * @property {string} command
 * @property {number} length
 * @property {number} tracks
 * @property {number} speed
 * @property {boolean} segments
 * @property {boolean} deadlocks
 * @property {boolean} canReverse
 * @property {Frame[]} frames
 */

/**
 * @template {Element} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
function part(id, kind) {
    const element = document.getElementById(id);
    if (!(element instanceof kind)) throw new Error(`the page has no ${id}`);
    return element;
}

/**
 * @param {string} id
 * @param {string} text
 * @returns {void}
 */
function say(id, text) {
    part(id, Element).textContent = text;
}

/**
 * The same, with lines broken after a comma or a semicolon where they can be.
 * @param {string} id
 * @param {string} text
 * @returns {void}
 */
function sayInPhrases(id, text) {
    for (const phrase of text.match(/[^,;]+[,;]? ?/g) || [])
        part(id, Element).appendChild(document.createElement('span')).textContent = phrase;
}

/**
 * @param {number} count
 * @returns {string}
 */
function withCommas(count) {
    return count.toLocaleString('en-US');
}

/** @type {Film} */
const film = JSON.parse(part('film', HTMLScriptElement).text);
