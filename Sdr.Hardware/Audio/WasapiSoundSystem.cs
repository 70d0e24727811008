using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using NAudio.CoreAudioApi;
using NAudio.Wave;
using Sdr.Hardware.Streams;

namespace Sdr.Hardware.Audio;

/// <summary>Sound through NAudio and WASAPI's shared mode.</summary>
[SupportedOSPlatform("windows")]
internal sealed class WasapiSoundSystem : ISoundSystem
{
    public IReadOnlyList<string> List() => WithOutputs(outputs => outputs.ConvertAll(output => output.FriendlyName));

    public ISoundDevice Open(string? deviceName) => WithOutputs(outputs =>
    {
        WasapiPlayerBuilder builder = new WasapiPlayerBuilder().WithLatency(1000 * ISoundDevice.PeriodFrames / ISpeaker.RateHz);

        // With stream routing, Windows moves the sound whenever the user changes the default device.
        builder = deviceName is null
            ? builder.WithDefaultDeviceStreamRouting()
            : builder.WithDevice(outputs[SoundDeviceName.Choose(deviceName, outputs.ConvertAll(output => output.FriendlyName))]);
        return new Device(builder.BuildAsync().GetAwaiter().GetResult());
    });

    private static T WithOutputs<T>(Func<List<MMDevice>, T> use)
    {
        try
        {
            using var finder = new MMDeviceEnumerator();
            return use([.. finder.EnumerateAudioEndPoints(DataFlow.Render, DeviceState.Active)]);
        }
        catch (Exception error) when (error is ExternalException or InvalidOperationException or NotSupportedException)
        {
            DriverLog.Add($"WASAPI: {error.Message}");
            throw new SdrException("No sound device. Plug one in, or enable it in the sound settings.", error);
        }
    }

    private sealed class Device : ISoundDevice
    {
        private readonly WasapiPlayer _player;
        private readonly BufferedWaveProvider _queue =
            new(WaveFormat.CreateIeeeFloatWaveFormat(ISpeaker.RateHz, 2)) { ReadFully = true, DiscardOnBufferOverflow = true };

        private volatile bool _hasStopped;

        public Device(WasapiPlayer player)
        {
            _player = player;
            player.PlaybackStopped += (_, _) => _hasStopped = true;
            try
            {
                player.Init(_queue);
                player.Play();
            }
            catch
            {
                player.Dispose();
                throw;
            }
        }

        public string Name => _player.DeviceFriendlyName ?? "default output";

        public int QueuedFrames => _queue.BufferedBytes / _queue.WaveFormat.BlockAlign;

        public bool HasVanished() => _hasStopped;

        public void Write(ReadOnlySpan<float> interleavedStereo) => _queue.AddSamples(MemoryMarshal.AsBytes(interleavedStereo));

        public void Dispose() => _player.Dispose();
    }
}
