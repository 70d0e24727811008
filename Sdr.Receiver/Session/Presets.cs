using Sdr.Receiver.Settings;

namespace Sdr.Receiver.Session;

/// <summary>Takes a <see cref="Preset"/> from a receiver, and gives one to it.</summary>
internal static class Presets
{
    public static Preset ToPreset(this ReceiverSnapshot receiver) =>
        new(receiver.FrequencyHz, receiver.Settings.Mode, receiver.Settings.BandwidthHz, receiver.Settings.CtcssHz);

    /// <returns>Null, or why the receiver refused.</returns>
    public static string? SendTo(this Preset preset, IReceiver receiver) =>
        receiver.Send(new ReceiverCommand.Tune(preset.FrequencyHz, preset.Mode))
        ?? receiver.Send(new ReceiverCommand.Adjust(
            now => now with { BandwidthHz = preset.BandwidthHz, ShiftHz = 0, CtcssHz = preset.CtcssHz }));
}
