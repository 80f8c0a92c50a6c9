using System.Diagnostics;

namespace GfpScopes.Package.Tests.Harness;

/// <summary>A program to run as from a user's shell, such that no process outlives it.</summary>
public sealed class Command
{
    /// <summary>Only there to end a hang; far above what a busy machine needs.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private readonly ProcessStartInfo _start;

    public Command(string folder, string program, params string[] arguments)
    {
        _start = new(program, arguments) { WorkingDirectory = folder, RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };

        // `dotnet test` and git hooks leave settings that would tie the child to the outer build or repository.
        foreach (string name in _start.Environment.Keys.Where(IsInherited).ToArray())
            _start.Environment.Remove(name);
        With("MSBUILDDISABLENODEREUSE", "1").With("DOTNET_CLI_USE_MSBUILD_SERVER", "0").With("UseSharedCompilation", "false");
        With("DOTNET_CLI_UI_LANGUAGE", "en").With("DOTNET_NOLOGO", "1").With("DOTNET_CLI_TELEMETRY_OPTOUT", "1");
        With("DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE", "true").With("NuGetAudit", "false");

        // These processes are short, and would spend much of their time recompiling hot methods.
        With("DOTNET_TieredPGO", "0");
    }

    public Command With(string variable, string value)
    {
        _start.Environment[variable] = value;
        return this;
    }

    public Process Start() => Process.Start(_start)!;

    public async Task<Outcome> TryAsync()
    {
        using Process process = Start();
        using var patience = new CancellationTokenSource(Patience);
        process.StandardInput.Close();
        try
        {
            string[] output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(patience.Token), process.StandardError.ReadToEndAsync(patience.Token));
            await process.WaitForExitAsync(patience.Token);
            return new(process.ExitCode, string.Concat(output));
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    /// <summary>Fails the test, with the program's output, unless it succeeds.</summary>
    public async Task<Outcome> RunAsync()
    {
        Outcome outcome = await TryAsync();
        Assert.True(outcome.ExitCode == 0, $"{_start.FileName} {string.Join(' ', _start.ArgumentList)} exited with {outcome.ExitCode}:\n{outcome.Text}");
        return outcome;
    }

    private static bool IsInherited(string name) =>
        name.TrimStart('_').StartsWith("MSBUILD", StringComparison.OrdinalIgnoreCase) || name is "GIT_DIR" or "GIT_INDEX_FILE" or "GIT_WORK_TREE";
}
