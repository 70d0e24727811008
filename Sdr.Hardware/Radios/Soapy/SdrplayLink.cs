namespace Sdr.Hardware.Radios.Soapy;

/// <summary>An SDRplay RSP. Its two stages are reductions, and its automatic gain drives only the one at IF.</summary>
internal sealed class SdrplayLink(SoapyRadio radio) : GenericSoapyLink(
    radio, stage => stage with { IsReduction = stage.Name is "IFGR" or "RFGR", IsAlwaysManual = stage.Name == "RFGR" })
{
    public override IReadOnlyList<double> ShareGain(double overallDb) => base.ShareGain(
        Traits.DefaultGain is { OverallRange: var (lowDb, highDb), Stages: [{ IsReduction: true }, ..] }
            ? lowDb + highDb - overallDb
            : overallDb);
}
