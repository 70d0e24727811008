namespace Sdr.Receiver.Settings.Storage;

/// <summary>Where bookmarks and settings are kept.</summary>
internal static class ConfigFolder
{
    public const string Variable = "SDR_CONFIG_DIR";

    public static string Path => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } folder
        ? folder
        : System.IO.Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData, Environment.SpecialFolderOption.DoNotVerify),
            "sdr");
}
