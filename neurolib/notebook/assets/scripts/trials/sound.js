// Spikes as a loudspeaker plays them. No audio exists until the reader ticks the box.
import { SLOTS } from "./raster.js";

let audio;
let pulse;

function open() {
  if (!audio) {
    // Or an iPhone's ringer switch would mute it.
    if (navigator.audioSession) navigator.audioSession.type = "playback";
    audio = new AudioContext();
    pulse = audio.createBuffer(1, Math.round(0.003 * audio.sampleRate), audio.sampleRate);
    const wave = pulse.getChannelData(0);
    wave.set(
      wave.map(
        (_, i) =>
          0.3 * Math.sin((8 * Math.PI * i) / wave.length) * Math.exp((-5 * i) / wave.length),
      ),
    );
  }
  audio.resume();
}

/** Return a function that sounds one trial's spikes, if the box is ticked. */
export function makeSpeaker(box) {
  box.addEventListener("change", () => box.checked && open());
  return (times, seconds) => {
    if (!box.checked || !audio) return;
    const start = audio.currentTime;
    for (const time of new Set(times)) {
      const source = new AudioBufferSourceNode(audio, { buffer: pulse });
      source.connect(audio.destination);
      source.start(start + (seconds * time) / SLOTS);
    }
  };
}
