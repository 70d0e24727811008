using Sdr.Dsp;
using Sdr.Dsp.Spectrum;
using Sdr.Receiver.Pipeline;

namespace Sdr.Receiver.Ui.Scope;

/// <summary>Analyses the frequencies on show on the receiver's observer thread, for the screen's thread to collect.</summary>
internal sealed class SpectrumFeed : IBandObserver
{
    private readonly Lock _gate = new();
    private readonly ZoomSpectrum _spectrum = new();
    private (FrequencyAxis Axis, bool HidesSpike) _wanted;
    private ((FrequencyAxis, bool) View, Band Band) _aimed;

    public void Observe(IqSpan samples, Band band, bool isContinuous)
    {
        lock (_gate)
        {
            if (_wanted.Axis.Columns == 0)
                return;
            if (_aimed != (_wanted, band))
            {
                // The axis moves as soon as a radio is told to retune, a little before its samples do.
                FrequencyAxis axis = _wanted.Axis.KeptWithin(band);
                _spectrum.Aim(band.SampleRateHz, axis.CenterHz - band.CenterHz, axis.SpanHz, axis.Columns, _wanted.HidesSpike);
                _aimed = (_wanted, band);
            }
            if (!isContinuous)
                _spectrum.MarkGap();
            _spectrum.Process(samples);
        }
    }

    /// <summary>Says what to analyse from now on, and gives the mean spectrum since the last read, if there is one.</summary>
    public bool TryRead(FrequencyAxis axis, bool hidesSpike, Trace trace)
    {
        lock (_gate)
        {
            _wanted = (axis, hidesSpike);
            return _spectrum.TryRead(_aimed.Band.CenterHz, trace);
        }
    }
}
