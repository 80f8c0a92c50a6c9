namespace GfpScopes.Benchmarks.Analyzers;

internal sealed class UsageException(string message) : Exception(message);

/// <summary>The command line.</summary>
internal sealed class Options
{
    public const string Usage = """
        dotnet run -c Release --project benchmarks/Analyzers -- [folder...] [options]

        Times the analyzers, Sonar's S2222 and the floor, warm and on one thread. Each folder is one
        compilation of all its *.cs files. With no folder, a generated codebase is used.

          --list                print only our diagnostics, with file and line
          --list-sonar          the same for Sonar's S2222
          --dump NAME           print the graph, the summary and the calls of each method of that name
          --helpers             print the summary of each method that opens or closes for its caller
          --scaling             measure long methods, large call graphs and one edit instead
          --edits               measure an edit to each file of about 2,000 lines instead
          --define A,B          preprocessor symbols, besides NET, NET10_0 and the *_OR_GREATER ones
          --pairs FILE          a pairs file, besides every ScopePairs.txt in the folder
          --runtime             reference GfpScopes and GfpScopes.Buffers
          --one-user            reference them, and add one class that uses them
          --no-runtime          leave them out of the generated codebase too
          --reference PATH      reference an assembly, or all in a folder
          --exclude TEXT        leave out files whose path within the folder contains TEXT
          --no-implicit-usings  leave out the SDK's global usings
          --no-sonar            skip S2222
          --runs N              measured passes after the warm-up; the median is shown (default 3)
          --lines N             size of the generated codebase (default 50000)
        """;

    public List<string> Folders { get; } = [];

    public List<string> Symbols { get; } = [];

    public List<string> PairsFiles { get; } = [];

    public List<string> References { get; } = [];

    public List<string> Excluded { get; } = [];

    public bool List { get; private set; }

    public bool ListsSonar { get; private set; }

    public string? Dumped { get; private set; }

    public bool Helpers { get; private set; }

    public bool OneUser { get; private set; }

    public bool Edits { get; private set; }

    public bool Scaling { get; private set; }

    /// <summary>Null leaves it to the codebase: the generated one uses the runtime, and a folder does not.</summary>
    public bool? Runtime { get; private set; }

    public bool ImplicitUsings { get; private set; } = true;

    public bool Sonar { get; private set; } = true;

    public int Runs { get; private set; } = 3;

    public int Lines { get; private set; } = 50_000;

    public static Options Parse(string[] args)
    {
        var options = new Options();
        var rest = new Queue<string>(args);
        while (rest.TryDequeue(out string? argument))
            options.Read(argument, rest);
        return options;
    }

    private void Read(string argument, Queue<string> rest)
    {
        switch (argument)
        {
            case "--list": List = true; break;
            case "--list-sonar": (List, ListsSonar) = (true, true); break;
            case "--dump": Dumped = Value(); break;
            case "--helpers": Helpers = true; break;
            case "--one-user": (Runtime, OneUser) = (true, true); break;
            case "--edits": Edits = true; break;
            case "--scaling": Scaling = true; break;
            case "--runtime": Runtime = true; break;
            case "--no-runtime": Runtime = false; break;
            case "--no-implicit-usings": ImplicitUsings = false; break;
            case "--no-sonar": Sonar = false; break;
            case "--define": Symbols.AddRange(Value().Split([',', ';'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)); break;
            case "--pairs": PairsFiles.Add(Existing(Value(), File.Exists, "file")); break;
            case "--reference": References.Add(Existing(Value(), Path.Exists, "file or folder")); break;
            case "--exclude": Excluded.Add(Value()); break;
            case "--runs": Runs = Number(); break;
            case "--lines": Lines = Number(); break;
            case ['-', ..]: throw new UsageException($"Unknown option {argument}.");
            default: Folders.Add(Existing(argument, Directory.Exists, "folder")); break;
        }

        string Value() => rest.TryDequeue(out string? value) ? value : throw new UsageException($"{argument} needs a value.");

        int Number() => int.TryParse(Value(), out int number) && number > 0 ? number : throw new UsageException($"{argument} needs a number above 0.");
    }

    private static string Existing(string path, Func<string, bool> exists, string kind) =>
        exists(path) ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)) : throw new UsageException($"There is no {kind} '{path}'.");
}
