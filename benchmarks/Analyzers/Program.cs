using GfpScopes.Benchmarks.Analyzers;

if (args.Contains("--help") || args.Contains("-h"))
{
    Console.WriteLine(Options.Usage);
    return 0;
}

try
{
    var options = Options.Parse(args);
    if (options.Helpers || options.Dumped is not null)
        Dumps.Print(options);
    else if (options.Edits)
        await Edits.PrintAsync(options);
    else
        await (options.Scaling ? Scaling.PrintAsync(options) : options.List ? Listing.PrintAsync(options) : Comparison.PrintAsync(options));
    return 0;
}
catch (UsageException error)
{
    Console.Error.WriteLine($"{error.Message} See --help.");
    return 2;
}
catch (AnalyzerCrashedException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
