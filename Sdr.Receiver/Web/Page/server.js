// Requests to the receiver, and what every other script shares. Text from the receiver is only ever set as textContent.
const $ = id => document.getElementById(id);
const RETRY_MS = 1000;

const sleep = ms => new Promise(wake => setTimeout(wake, ms));

function element(tag, text = '') {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function setText(node, text) {
  if (node.textContent !== (text ?? '')) node.textContent = text ?? '';
}

/** As on a dial: ['100.300', 'MHz'], with as many decimals as the frequency needs and at least the given number. */
function onDial(hertz, leastDecimals = 1) {
  const isMega = Math.abs(hertz) >= 30e6;
  const [whole, decimals] = (hertz / (isMega ? 1e6 : 1e3)).toFixed(isMega ? 6 : 3).split('.');
  const kept = decimals.replace(/0+$/, '').padEnd(isMega ? leastDecimals : 0, '0');
  return [kept ? `${whole}.${kept}` : whole, isMega ? 'MHz' : 'kHz'];
}

class Refusal extends Error {}

/** Passes on the token in the page's own address. */
async function request(path, options) {
  const response = await fetch(path + location.search, options);
  if (!response.ok) throw new Refusal((await response.text()).trim());
  return response;
}

/**
 * Reads an endless response until it is stopped, and connects again when it ends or falls silent.
 * For each connection, begin() gives a function that takes the bytes so far and returns how many of them it has used.
 */
async function follow(path, stop, begin, onLost) {
  const SILENT_MS = 5000;
  while (!stop.aborted) {
    const connection = new AbortController(), abort = () => connection.abort();
    let watchdog = setTimeout(abort, SILENT_MS), failure;
    stop.addEventListener('abort', abort);
    try {
      const reader = (await request(path, { signal: connection.signal })).body.getReader(), take = begin();
      for (let rest = new Uint8Array(), part; !(part = await reader.read()).done;) {
        clearTimeout(watchdog);
        watchdog = setTimeout(abort, SILENT_MS);
        const bytes = new Uint8Array(rest.length + part.value.length);
        bytes.set(rest);
        bytes.set(part.value, rest.length);
        rest = bytes;
        for (let used; (used = take(rest)) > 0;) rest = rest.subarray(used);
      }
    } catch (error) {
      failure = error;
    }
    clearTimeout(watchdog);
    stop.removeEventListener('abort', abort);
    abort();
    if (stop.aborted) return;
    onLost(failure);
    await sleep(RETRY_MS);
  }
}

/** A passing notice covers the lasting one for a few seconds. */
const notices = {
  set lasting(text) {
    this.lastingText = text;
    setText($('notice'), this.passingText ?? text);
  },
  set passing(text) {
    clearTimeout(this.timer);
    this.passingText = text;
    this.lasting = this.lastingText;
    if (text) this.timer = setTimeout(() => this.passing = null, 6000);
  },
};

const describe = failure => failure instanceof Refusal ? failure.message : 'The receiver is not answering.';

async function tune(fields) {
  try {
    await request('tune', { method: 'POST', body: new URLSearchParams(fields) });
    notices.passing = null;
    return true;
  } catch (failure) {
    notices.passing = describe(failure);
    return false;
  }
}
