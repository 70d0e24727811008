// Plays the stream through Web Audio, because an audio element buffers for seconds. Browsers offer an Opus decoder only on
// localhost and over HTTPS, so elsewhere the page takes the WAV stream.
const RATE_HZ = 48000, PACKET_FRAMES = 2880;

class Player {
  /** The jitter buffer, in seconds. It grows after each underrun, and beyond its slack sound is dropped to catch up. */
  static LEAST_LEAD = 0.2;
  static MOST_LEAD = 0.5;
  static LEAD_STEP = 0.1;
  static SLACK = 0.25;

  #context; #volume; #live; #stop; #replay;
  #gain = 1; #lead = Player.LEAST_LEAD; #nextFrame = 0; #isCatchingUp = false;

  get isPlaying() { return Boolean(this.#stop); }

  set volumeDb(decibels) {
    this.#gain = 10 ** (decibels / 20);
    this.#volume?.gain.setTargetAtTime(this.#gain, this.#context.currentTime, 0.02);
  }

  async start() {
    this.#wake();
    const { signal } = this.#stop = new AbortController();
    [this.#lead, this.#nextFrame] = [Player.LEAST_LEAD, 0];
    this.#fadeLive();
    const opus = { codec: 'opus', sampleRate: RATE_HZ, numberOfChannels: 2 };
    const hasOpus = (await window.AudioDecoder?.isConfigSupported(opus))?.supported;
    await follow(hasOpus ? 'audio.opus' : 'audio.wav', signal, () => hasOpus ? this.#opusReader(opus) : this.#wavReader(),
      failure => { if (failure instanceof Refusal) notices.passing = failure.message; });
  }

  stop() {
    this.#stop.abort();
    this.#stop = null;
    this.#fadeLive();
  }

  /** Plays a call in place of the live sound, and resolves when it has ended or been stopped. */
  async replay(id) {
    this.#wake();
    this.stopReplay();
    const source = this.#replay = new AudioBufferSourceNode(this.#context);
    try {
      source.buffer = await this.#context.decodeAudioData(await (await request(`calls/${id}.wav`)).arrayBuffer());
      if (this.#replay !== source) return;
      this.#fadeLive();
      source.connect(this.#volume);
      source.start();
      await new Promise(ended => source.onended = ended);
    } finally {
      if (this.#replay === source) this.#replay = null;
      this.#fadeLive();
    }
  }

  stopReplay() {
    if (this.#replay?.buffer) this.#replay.stop();
    this.#replay = null;
  }

  /** A browser lets sound start only from a touch or a key. */
  #wake() {
    // Otherwise an iPhone's silent switch mutes it.
    if (navigator.audioSession) navigator.audioSession.type = 'playback';
    if (!this.#context) {
      this.#context = new AudioContext({ sampleRate: RATE_HZ });
      this.#volume = new GainNode(this.#context, { gain: this.#gain });
      this.#volume.connect(this.#context.destination);
      this.#live = new GainNode(this.#context, { gain: 0 });
      this.#live.connect(this.#volume);
    }
    this.#context.resume();
  }

  #fadeLive() {
    this.#live.gain.setTargetAtTime(this.isPlaying && !this.#replay ? 1 : 0, this.#context.currentTime, 0.01);
  }

  #wavReader() {
    const HEADER_BYTES = 44, PACKET_BYTES = 4 * PACKET_FRAMES;
    let start = HEADER_BYTES;
    return bytes => {
      const end = start + PACKET_BYTES;
      if (bytes.length < end) return 0;
      const samples = new Int16Array(bytes.slice(start, end).buffer);
      this.#queue(PACKET_FRAMES, (plane, channel) => {
        for (let k = 0; k < PACKET_FRAMES; k++) plane[k] = samples[2 * k + channel] / 32768;
      });
      start = 0;
      return end;
    };
  }

  /** The server puts one packet on each Ogg page, after two pages of headers. */
  #opusReader(config) {
    const PAGE_HEADER_BYTES = 27;
    const decoder = new AudioDecoder({
      output: audio => {
        this.#queue(audio.numberOfFrames, (plane, planeIndex) => audio.copyTo(plane, { planeIndex, format: 'f32-planar' }));
        audio.close();
      },
      // The next packet then throws, which starts a new connection.
      error: console.error,
    });
    decoder.configure(config);
    let packets = -2;
    return bytes => {
      const start = PAGE_HEADER_BYTES + bytes[PAGE_HEADER_BYTES - 1];
      if (!(bytes.length >= start)) return 0;
      const end = bytes.subarray(PAGE_HEADER_BYTES, start).reduce((sum, segment) => sum + segment, start);
      if (bytes.length < end) return 0;
      const timestamp = packets++ * PACKET_FRAMES / RATE_HZ * 1e6;
      if (timestamp >= 0) decoder.decode(new EncodedAudioChunk({ type: 'key', timestamp, data: bytes.subarray(start, end) }));
      return end;
    };
  }

  /** Packets start on whole frames, so they join without a click. */
  #queue(frames, fill) {
    const now = this.#context.currentTime, lead = this.#nextFrame / RATE_HZ - now;
    this.#isCatchingUp = lead > this.#lead + (this.#isCatchingUp ? 0 : Player.SLACK);
    if (this.#isCatchingUp || !this.isPlaying) return;
    if (lead <= 0) {
      if (this.#nextFrame > 0) this.#lead = Math.min(Player.MOST_LEAD, this.#lead + Player.LEAD_STEP);
      this.#nextFrame = Math.round((now + this.#lead) * RATE_HZ);
    }
    const buffer = new AudioBuffer({ numberOfChannels: 2, length: frames, sampleRate: RATE_HZ });
    for (const channel of [0, 1]) fill(buffer.getChannelData(channel), channel);
    const source = new AudioBufferSourceNode(this.#context, { buffer });
    source.connect(this.#live);
    source.start(this.#nextFrame / RATE_HZ);
    this.#nextFrame += frames;
  }
}

const player = new Player();
