// The readings and the controls, and the stream of events that keeps them current.
const READING_MS = 400, FULL_SNR_DB = 60, REPEAT_MS = 100;
let readAt = 0, steppedAt = 0, events;

function show(status) {
  document.body.classList.remove('offline');
  notices.lasting = status.problem;
  if (status.frequency !== tunedHz) {
    [tunedHz, readAt] = [status.frequency, -Infinity];
    stations.show();
    if (document.activeElement !== $('frequency')) showFrequency();
  }
  const name = bookmarkNameAt(tunedHz) ?? status.ps ?? status.watch?.name, frequency = onDial(tunedHz).join(' ');
  setText($('name'), name ?? status.band ?? frequency);
  setText($('radiotext'), status.radiotext);
  setText(document.querySelector('title'), `${name ?? frequency} · sdr`);
  setText($('sound'), status.sound);
  for (const button of $('modes').children) button.setAttribute('aria-pressed', button.value === status.mode);
  if (performance.now() > readAt + READING_MS) showSignal(status);
  showWatch(status.watch);
  stations.follow(status.stations);
  scope.show(status, stations.items);
}

function showFrequency() {
  const [digits, unit] = onDial(tunedHz, 3);
  $('frequency').value = digits;
  $('frequency').style.setProperty('--digits', digits.length - (digits.includes('.') ? 0.4 : 0));
  setText($('unit'), unit);
}

function showSignal({ snr_db: snrDb, level_dbfs: levelDbfs }) {
  readAt = performance.now();
  const shownDb = Math.min(FULL_SNR_DB, Math.max(0, snrDb ?? 0));
  $('meter').setAttribute('aria-valuenow', shownDb);
  $('meter').firstChild.style.width = `${100 * shownDb / FULL_SNR_DB}%`;
  const readings = [levelDbfs === null ? '' : `${Math.round(levelDbfs)} dBFS`, shownDb ? `SNR ${Math.round(snrDb)} dB` : ''];
  setText($('readings'), readings.filter(Boolean).join(' · '));
}

function showWatch(watch) {
  $('watch').hidden = !watch;
  if (!watch) return;
  setText($('watching'), watch.held ? 'Held' : `${watch.channels} channel${watch.channels === 1 ? '' : 's'}`);
  setText($('hold'), watch.held ? 'Resume' : 'Hold');
  $('hold').onclick = () => tune({ hold: watch.held ? 0 : 1 });
  calls.follow(watch.last_call);
}

function showLoss(failure) {
  document.body.classList.add('offline');
  notices.lasting = failure instanceof Refusal ? failure.message : 'The receiver is not answering. Reconnecting…';
  stations.forget();
  calls.forget();
}

/** A hidden page takes no events, which spares the receiver and the battery. Its sound goes on. */
function followEvents() {
  const NEWLINE = 10, text = new TextDecoder();
  events?.abort();
  if (document.hidden) return;
  events = new AbortController();
  follow('events', events.signal, () => bytes => {
    const end = bytes.indexOf(NEWLINE);
    if (end > 0) show(JSON.parse(text.decode(bytes.subarray('data: '.length, end))));
    return end + 1;
  }, showLoss);
}

function togglePlay() {
  if (player.isPlaying) player.stop(); else player.start();
  $('play').classList.toggle('on', player.isPlaying);
  setText($('play').lastElementChild, player.isPlaying ? 'Stop' : 'Play');
}

function setVolume() {
  const { value, min } = $('volume');
  player.volumeDb = value === min ? -Infinity : Number(value);
}

function press(event) {
  const { key, target } = event;
  if (key === 'Escape') target.blur();
  if (event.ctrlKey || event.metaKey || event.altKey || target.matches('input')) return;
  if (key === 'ArrowLeft' || key === 'ArrowRight') {
    // A held key repeats faster than the server takes commands.
    if (event.repeat && event.timeStamp < steppedAt + REPEAT_MS) return;
    steppedAt = event.timeStamp;
    tune({ step: key === 'ArrowLeft' ? -1 : 1 });
  } else if (key === ' ' && !target.matches('button')) {
    togglePlay();
  } else if (/^[f\d]$/i.test(key)) {
    $('frequency').focus();
    if (/\d/.test(key)) return;
  } else {
    return;
  }
  event.preventDefault();
}

$('modes').append(...MODES.map(mode => Object.assign(element('button', mode), { value: mode, onclick: () => tune({ mode }) })));
$('down').onclick = () => tune({ step: -1 });
$('up').onclick = () => tune({ step: 1 });
$('play').onclick = togglePlay;
$('volume').oninput = setVolume;
$('frequency').onfocus = () => {
  $('frequency').style.setProperty('--digits', 9);
  setText($('unit'), '');
  $('frequency').select();
};

// A phone's number pad may have no Enter key, so leaving the field also tunes.
$('frequency').onchange = () => $('frequency').value.trim() && tune({ frequency: $('frequency').value });
$('frequency').onkeydown = event => { if (event.key === 'Escape') showFrequency(); };
$('frequency').onblur = () => tunedHz === undefined || showFrequency();
$('dial').onsubmit = event => {
  event.preventDefault();
  $('frequency').blur();
};
document.onkeydown = press;
document.onvisibilitychange = followEvents;
setVolume();
followEvents();
