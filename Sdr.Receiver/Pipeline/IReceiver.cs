using Sdr.Dsp;

namespace Sdr.Receiver.Pipeline;

/// <summary>The one object that the screen, the command line and rigctl drive. Every member is safe on any thread.</summary>
internal interface IReceiver
{
    ReceiverSnapshot Snapshot { get; }

    /// <summary>
    /// Never waits for samples. The settings in <see cref="Snapshot"/> change before it returns;
    /// the sound follows between blocks.
    /// </summary>
    /// <returns>Null, or why the command was refused and what would work.</returns>
    string? Send(ReceiverCommand command);

    /// <summary>Feeds an observer on a thread of its own, until the result is disposed. A late observer misses blocks.</summary>
    IDisposable Attach(IBandObserver observer);
}

/// <summary>Watches the whole captured span as it is heard: the past while rewound, and nothing while paused.</summary>
internal interface IBandObserver
{
    /// <param name="samples">Corrected samples that the observer may change but not keep.</param>
    /// <param name="band">Where they lie.</param>
    /// <param name="isContinuous">Whether they follow straight on from the last ones.</param>
    void Observe(IqSpan samples, Band band, bool isContinuous);
}

/// <summary>The span that complex samples cover.</summary>
internal readonly record struct Band(double CenterHz, double SampleRateHz)
{
    /// <summary>A sample clock that is fast by p shrinks every distance from the centre by 1 + p.</summary>
    public double RateErrorPpm { get; init; }

    public double LowHz => CenterHz - SampleRateHz / 2;

    public double HighHz => CenterHz + SampleRateHz / 2;
}
