using Sdr.Dsp;

namespace Sdr.Receiver.Drawing;

/// <summary>The frequencies on show, spread evenly over a display's columns.</summary>
internal readonly record struct FrequencyAxis(double CenterHz, double SpanHz, int Columns)
{
    public double LowHz => CenterHz - SpanHz / 2;

    public double HighHz => CenterHz + SpanHz / 2;

    public double ColumnHz => SpanHz / Columns;

    /// <summary>The column that holds a frequency; for one that is not on show, a column that is not either.</summary>
    public int ColumnOf(double frequencyHz) =>
        (int)Math.Clamp(Math.Floor((frequencyHz - LowHz) / ColumnHz), -10_000, Columns + 10_000);

    public double MiddleOf(int column) => LowHz + (column + 0.5) * ColumnHz;

    /// <summary>Moved, and narrowed if need be, so that it lies inside a band.</summary>
    public FrequencyAxis KeptWithin(Band band)
    {
        double spanHz = Math.Min(SpanHz, band.SampleRateHz), slackHz = (band.SampleRateHz - spanHz) / 2;
        return new(Math.Clamp(CenterHz, band.CenterHz - slackHz, band.CenterHz + slackHz), spanHz, Columns);
    }
}
