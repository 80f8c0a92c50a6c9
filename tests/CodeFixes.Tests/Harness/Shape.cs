using Microsoft.CodeAnalysis.CSharp;

namespace GfpScopes.CodeFixes.Tests.Harness;

/// <summary>
/// One example from a file under Shapes: a line <c>=== name | options</c>, the code, a line <c>--- rules that remain</c>,
/// and the fixed code, which is left out where nothing changes. Code that starts with no using directive is members of <c>Store</c>.
/// </summary>
internal sealed record Shape(string Name, string[] Options, string Before, string[] Remaining, string After)
{
    private const string Usings = "using System; using System.Collections.Generic; using System.Globalization; using System.Linq; using System.Threading; using System.Threading.Tasks; using GfpScopes; using GfpScopes.Buffers;\n";
    private const string Head = Usings + "public partial class Store\n{\n";

    private const string Support = Head + """
        public ReclaimingPool pool = new ReclaimingPool(1);
        public readonly SemaphoreSlim gate = new SemaphoreSlim(1, 1);
        public readonly ReaderWriterLockSlim rw = new ReaderWriterLockSlim();
        public readonly object sync = new object();
        public IWork io = new Work();
        public int count;
        public string seen = "";
        public int Note(string what)
        { seen += $"{what}:{GfpScopes.Memalloc.Apply(Gfp.Kernel)},{gate.CurrentCount} "; return 1; }
        public int Take(Gfp mask) { seen += "took:" + GfpScopes.Memalloc.Apply(mask) + " "; return 1; }
        }
        public interface IWork
        {
            void Run(); void Log(object what); bool Check(); int Read(); string Name(); bool TryRead(out int value); (int, string) Both(); IDisposable Open(); ref int Slot();
            Task RunAsync(); int Alloc(Gfp mask); Task<int> AllocAsync(Gfp mask); [IgnoresGfpMask] int Large(Gfp mask);
        }
        public class Work : IWork
        {
            private int _slot;
            public void Run() { } public void Log(object what) { } public bool Check() => true; public int Read() => 0; public string Name() => "";
            public bool TryRead(out int value) { value = 0; return true; } public (int, string) Both() => (0, ""); public IDisposable Open() => new SemaphoreSlim(1); public ref int Slot() => ref _slot;
            public Task RunAsync() => Task.CompletedTask; public int Alloc(Gfp mask) => 0; public Task<int> AllocAsync(Gfp mask) => Task.FromResult(0); public int Large(Gfp mask) => 0;
        }
        """;

    /// <summary>The option <c>info</c> fixes suggestions as well as warnings.</summary>
    public DiagnosticSeverity Severity => Options.Contains("info") ? DiagnosticSeverity.Info : DiagnosticSeverity.Warning;

    /// <summary>The option <c>guess</c> says that only the light bulb gives the fixed code.</summary>
    public bool IsGuess => Options.Contains("guess");

    private bool IsWholeFile => Before.StartsWith("using ", StringComparison.Ordinal);

    public static IEnumerable<string> Files => Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Shapes")).Select(Path.GetFileNameWithoutExtension).Order()!;

    public static IEnumerable<Shape> In(string file) =>
        from text in ("\n" + File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Shapes", file + ".txt"))).Split("\n=== ").Skip(1)
        let halves = text.Split("\n---").Select(half => (half + "\n").Split('\n', 2)).ToArray()
        let title = halves[0][0].Split(" | ")
        let before = halves[0][1].TrimEnd() + "\n"
        let after = halves[1][1].TrimEnd()
        select new Shape(title[0], title[1..], before, halves[1][0].Split(' ', StringSplitOptions.RemoveEmptyEntries), after.Length == 0 ? before : after + "\n");

    public string AsFile(string code) => IsWholeFile ? code : Head + code + "}\n";

    /// <summary>
    /// The other options are <c>C# version</c>, <c>also C# version</c> for a second project with the same files, <c>program</c>,
    /// <c>pair: line of ScopePairs.txt</c>, and a line of .editorconfig.
    /// </summary>
    public Project ToProject(Func<string, string>? respell = null)
    {
        Assert.True(LanguageVersionFacts.TryParse(Options.FirstOrDefault(option => option.StartsWith("C# ", StringComparison.Ordinal))?[3..] ?? "latest", out LanguageVersion version));
        Project project = Projects.Create(version).With(respell?.Invoke(AsFile(Before)) ?? AsFile(Before)).With(Support);
        foreach (string option in Options)
        {
            if (option == "program")
                project = project.WithCompilationOptions(project.CompilationOptions!.WithOutputKind(OutputKind.ConsoleApplication));
            else if (option.StartsWith("pair: ", StringComparison.Ordinal))
                project = project.AddAdditionalDocument("ScopePairs.txt", option["pair: ".Length..], filePath: "/src/ScopePairs.txt").Project;
            else if (option.StartsWith("also C# ", StringComparison.Ordinal)
                && LanguageVersionFacts.TryParse(option[8..], out version))
            {
                project = project.AlsoBuiltAs(version);
            }
            else if (option.Contains('='))
                project = project.WithEditorConfig(option);
        }
        return project;
    }
}
