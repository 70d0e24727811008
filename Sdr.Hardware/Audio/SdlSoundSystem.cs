using System.Globalization;
using SDL;
using Sdr.Hardware.Streams;
using static SDL.SDL3;

namespace Sdr.Hardware.Audio;

/// <summary>
/// Sound through SDL3: PipeWire, PulseAudio or ALSA on Linux, and Core Audio on macOS. SDL chooses between them when it starts,
/// so it is started afresh for each device: a sound server that has come back is then found.
/// </summary>
internal sealed unsafe class SdlSoundSystem : ISoundSystem
{
    private const int BytesPerFrame = 2 * sizeof(float);

    public IReadOnlyList<string> List()
    {
        Start();
        List<string> names = Outputs().ConvertAll(NameOf);
        Stop();

        // ALSA lists a default output even when there is no sound card behind it.
        if (names.Count == 1)
            Open(null).Dispose();
        return names;
    }

    public ISoundDevice Open(string? deviceName)
    {
        Start();
        try
        {
            List<SDL_AudioDeviceID> outputs = Outputs();
            SDL_AudioDeviceID id = deviceName is null
                ? SDL_AUDIO_DEVICE_DEFAULT_PLAYBACK
                : outputs[SoundDeviceName.Choose(deviceName, outputs.ConvertAll(NameOf))];
            var spec = new SDL_AudioSpec { format = SDL_AudioFormat.SDL_AUDIO_F32LE, channels = 2, freq = ISpeaker.RateHz };
            SDL_AudioStream* stream = SDL_OpenAudioDeviceStream(id, &spec, null, 0);
            return stream is not null ? new Device(stream) : throw NoDevice();
        }
        catch
        {
            Stop();
            throw;
        }
    }

    private static void Start()
    {
        DriverLog.Capture();
        try
        {
            SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
        }
        catch (DllNotFoundException error)
        {
            throw new SdrException("No sound: SDL3 did not load. On Linux it needs glibc 2.34 or later.", error);
        }
        SDL_SetHint(SDL_HINT_APP_NAME, "sdr");
        SDL_SetHint(SDL_HINT_AUDIO_DEVICE_SAMPLE_FRAMES, ISoundDevice.PeriodFrames.ToString(CultureInfo.InvariantCulture));
        if (!SDL_InitSubSystem(SDL_InitFlags.SDL_INIT_AUDIO))
            throw NoDevice();
    }

    private static void Stop() => SDL_QuitSubSystem(SDL_InitFlags.SDL_INIT_AUDIO);

    private static SdrException NoDevice()
    {
        DriverLog.Add($"SDL: {SDL_GetError()}");
        return new(SoundDeviceName.NoneFound);
    }

    private static List<SDL_AudioDeviceID> Outputs()
    {
        int count = 0;
        SDL_AudioDeviceID* ids = SDL_GetAudioPlaybackDevices(&count);
        List<SDL_AudioDeviceID> outputs = [.. new ReadOnlySpan<SDL_AudioDeviceID>(ids, count)];
        SDL_free(ids);
        return outputs;
    }

    private static string NameOf(SDL_AudioDeviceID id) => SDL_GetAudioDeviceName(id) ?? "default output";

    private sealed class Device : ISoundDevice
    {
        private readonly SDL_AudioStream* _stream;
        private readonly SDL_AudioDeviceID _id;

        public Device(SDL_AudioStream* stream)
        {
            _stream = stream;
            _id = SDL_GetAudioStreamDevice(stream);
            Name = NameOf(_id);
            SDL_ResumeAudioStreamDevice(stream);
        }

        public string Name { get; }

        public int QueuedFrames => Math.Max(0, SDL_GetAudioStreamQueued(_stream)) / BytesPerFrame;

        /// <summary>
        /// SDL goes on emptying the queue of a device that has gone, and tells of it only by an event. The default device has
        /// no such event of its own: it moves to another output if there is one, and otherwise keeps the dead one's name.
        /// </summary>
        public bool HasVanished()
        {
            bool hasOneGone = false;
            for (SDL_Event news; SDL_PollEvent(&news);)
            {
                if (news.Type == SDL_EventType.SDL_EVENT_AUDIO_DEVICE_REMOVED && news.adevice.which == _id)
                    return true;
                hasOneGone |= news.Type == SDL_EventType.SDL_EVENT_AUDIO_DEVICE_REMOVED;
            }
            return hasOneGone && !Outputs().ConvertAll(NameOf).Contains(NameOf(_id));
        }

        public void Write(ReadOnlySpan<float> interleavedStereo)
        {
            fixed (float* start = interleavedStereo)
                SDL_PutAudioStreamData(_stream, (nint)start, interleavedStereo.Length * sizeof(float));
        }

        public void Dispose()
        {
            SDL_DestroyAudioStream(_stream);
            Stop();
        }
    }
}
