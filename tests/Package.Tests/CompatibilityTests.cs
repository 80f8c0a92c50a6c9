using System.Formats.Tar;

namespace GfpScopes.Package.Tests;

[Collection(nameof(PackedClone))]
public class CompatibilityTests(PackedClone packed)
{
    private const string Program = Sources.Net10 + "<OutputType>Exe</OutputType>";

    private const string Pairs = """
        # Each kind of line that format 1 has.
        Acme.Canvas.Save      -> Acme.Canvas.RestoreTo   token nested lenient
        Acme.Gate.Enter()     => Leave                   LOCK, thread name="gate"
        Acme.Gate.TryEnter    -> Leave                   lock thread try held=IsHeld name="gate"
        Acme.Settings.Theme   -> Acme.Settings.Theme     value   // a setting
        Acme.Gate.Enter # GFP900
        off System.Threading.Mutex
        """;

    private const string Uses = """
        namespace Acme;

        public abstract class Canvas { public abstract int Save(); public abstract void RestoreTo(int depth); }

        public abstract class Gate
        {
            public abstract bool IsHeld { get; }
            public abstract void Enter();
            public abstract bool TryEnter();
            public abstract void Leave();
        }

        public static class Settings { public static string Theme { get; set; } }

        public static class Uses
        {
            public static void Token(Canvas canvas) { int depth = canvas.Save(); canvas.RestoreTo(depth + 1); } // GFP103
            public static void Lenient(Canvas canvas, System.Action draw) { int depth = canvas.Save(); draw(); canvas.RestoreTo(depth); }
            public static void Leak(Gate gate, System.Action work) { gate.Enter(); work(); gate.Leave(); } // GFP102
            public static void Try(Gate gate) { gate.TryEnter(); gate.Leave(); } // GFP104
            public static void Held(Gate gate) { gate.TryEnter(); if (gate.IsHeld) gate.Leave(); }
            public static void Off(System.Threading.Mutex mutex, bool skip) { mutex.WaitOne(); if (skip) return; mutex.ReleaseMutex(); }

            public static void Value(bool skip)
            {
                string before = Settings.Theme;
                Settings.Theme = "dark"; // GFP101
                if (skip)
                    return;
                Settings.Theme = before;
            }
        }
        """;

    [FirstReleaseFact]
    public async Task A_program_and_a_pairs_file_of_the_first_release_mean_the_same()
    {
        Folder first = packed.Scratch("first");
        await PackedClone.Checkout.Git("archive", "-o", first["source.tar"], FirstReleaseFactAttribute.Commit).RunAsync();
        await TarFile.ExtractToDirectoryAsync(first["source.tar"], first.Root, overwriteFiles: true);
        string version = packed.Version.Replace("0.0.1", "0.0.0", StringComparison.Ordinal);
        foreach (string project in (string[])["src/Package", "src/Runtime", "src/Buffers"])
            await first.Dotnet("pack", project, "-o", first["feed"], $"-p:Version={version}", "-p:RunAnalyzers=false").RunAsync();

        string feed = $"<RestoreAdditionalProjectSources>{first["feed"]}</RestoreAdditionalProjectSources>";
        Folder old = Write(Program + feed, $"""<PackageReference Include="GfpScopes.Buffers" Version="{version}" />""");
        Folder current = Write(Program, packed.Reference("GfpScopes.Buffers"));
        (await old.Build().RunAsync()).AssertShows(old.Marks());
        (await current.Build().RunAsync()).AssertShows(old.Marks());
        Assert.Equal(Sources.EngineOutput, await RunAsync(old));

        foreach (string library in (string[])["GfpScopes.dll", "GfpScopes.Buffers.dll"])
            File.Copy(current[$"bin/Debug/net10.0/{library}"], old[$"bin/Debug/net10.0/{library}"], overwrite: true);
        Assert.Equal(Sources.EngineOutput, await RunAsync(old));
    }

    [Fact]
    public async Task A_trimmed_program_runs_on_the_net8_runtime()
    {
        const string Trimmed = "<TargetFramework>net8.0</TargetFramework><OutputType>Exe</OutputType><PublishTrimmed>true</PublishTrimmed>"
            + "<LangVersion>latest</LangVersion><InvariantGlobalization>true</InvariantGlobalization><TreatWarningsAsErrors>true</TreatWarningsAsErrors>";
        Folder app = packed.NewFolder().WriteProject("App.csproj", Trimmed, packed.Reference("GfpScopes.Buffers"))
            .Write("Program.cs", Sources.Engine.Replace("using var pool", "Console.WriteLine(Environment.Version.Major);\nusing var pool"));

        await app.Dotnet("publish", "--use-current-runtime", "--self-contained", "-o", "out").RunAsync();

        Outcome run = await new Command(app.Root, app["out/App"]).RunAsync();
        Assert.Equal("8\n" + Sources.EngineOutput, run.Text.ReplaceLineEndings("\n"));
    }

    private static async Task<string> RunAsync(Folder app) =>
        (await app.Dotnet("bin/Debug/net10.0/App.dll").RunAsync()).Text.ReplaceLineEndings("\n");

    private Folder Write(string properties, string reference) => packed.NewFolder()
        .WriteProject("App.csproj", properties, reference)
        .Write("Program.cs", Sources.Engine)
        .Write("Uses.cs", Uses)
        .Write("ScopePairs.txt", Pairs);
}
