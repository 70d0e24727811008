// The stations and the recent calls. Each list is fetched again when an event says that it has changed.
class List {
  items = [];
  #version;

  /** The name is that of its path, its key and its element. */
  constructor(name, show) {
    Object.assign(this, { name, show });
  }

  async follow(version) {
    if (version === this.#version) return;
    this.#version = version;
    try {
      const { [this.name]: items } = await (await request(this.name)).json();
      if (version !== this.#version) return;
      this.items = items;
      this.show();
    } catch {
      this.forget();
    }
  }

  forget() { this.#version = undefined; }

  /** Rows that stay keep their elements, and so the keyboard's focus and a finger's touch. */
  setRows(rows) {
    const list = $(this.name), old = new Map([...list.children].map(item => [item.dataset.key, item]));
    const items = rows.map(({ key, texts, isCurrent, onclick }) => {
      let item = old.get(key);
      if (!old.delete(key)) {
        item = element('li');
        item.dataset.key = key;
        item.appendChild(element('button')).append(...texts.map(() => element('span')));
      }
      texts.forEach((text, k) => setText(item.firstChild.children[k], text));
      item.firstChild.setAttribute('aria-current', isCurrent);
      item.firstChild.onclick = onclick;
      return item;
    });
    const kept = new Set(items);
    [...list.children].filter(item => !kept.has(item)).forEach(item => item.remove());
    items.forEach((item, k) => list.children[k] === item || list.insertBefore(item, list.children[k] ?? null));
  }
}

let tunedHz, replayedId;

/** Of a long list, it shows those around the tuned frequency. */
const stations = new List('stations', () => {
  const MOST_ROWS = 200, FEW = 12, wanted = $('search').value.trim().toLowerCase();
  $('search').hidden = stations.items.length <= FEW && !wanted;
  const found = stations.items
    .filter(one => !wanted || `${onDial(one.frequency)[0]} ${one.name ?? ''}`.toLowerCase().includes(wanted));
  const below = found.filter(one => one.frequency < tunedHz).length;
  const first = Math.max(0, Math.min(below - MOST_ROWS / 2, found.length - MOST_ROWS));
  stations.setRows(found.slice(first, first + MOST_ROWS).map(({ frequency, name, mode, bookmark }) => ({
    key: `${frequency} ${bookmark ? name : ''}`,
    texts: [onDial(frequency)[0], name, `${bookmark ? '★ ' : ''}${mode.toUpperCase()}`],
    isCurrent: frequency === tunedHz,
    onclick: () => tune({ station: frequency, name: name?.slice(0, 64) ?? '' }),
  })));
});
$('search').oninput = stations.show;

const bookmarkNameAt = hertz => stations.items.find(one => one.bookmark && one.frequency === hertz)?.name;

const calls = new List('calls', () => calls.setRows(calls.items.map(call => ({
  key: String(call.id),
  texts: [
    call.time === null ? call.position : new Date(call.time).toLocaleTimeString([], { hourCycle: 'h23' }),
    call.name ?? bookmarkNameAt(call.frequency) ?? onDial(call.frequency, 3).join(' '),
    `${call.duration.toFixed(1)} s  ${call.id === replayedId ? '■' : '►'}`,
  ],
  isCurrent: call.id === replayedId,
  onclick: () => call.id === replayedId ? player.stopReplay() : replay(call.id),
}))));

async function replay(id) {
  replayedId = id;
  calls.show();
  await player.replay(id).catch(failure => notices.passing = describe(failure));
  if (replayedId === id) replayedId = undefined;
  calls.show();
}
