using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Pairs.Tests;

public class LibraryTests
{
    private static readonly Compilation Real = Compilations.Create("", Libraries.All);

    [Fact]
    public void Every_name_of_the_framework_and_of_SkiaSharp_exists()
    {
        string[] roots = ["System.", "Microsoft.Win32.", "GfpScopes.", "SkiaSharp."];
        // These ship in packages of their own.
        string[] packaged = ["System.Diagnostics.PerformanceCounter", "System.ServiceProcess"];

        string[] names = [.. Library.Lines.Keys.Where(name => roots.Any(root => name.StartsWith(root, StringComparison.Ordinal))).Except(packaged)];

        Assert.NotEmpty(names);
        Assert.Empty(names.Where(name => !Exists(name.Replace("(text)", "", StringComparison.Ordinal))));
    }

    private static bool Exists(string name)
    {
        string member = name.EndsWith("..ctor", StringComparison.Ordinal) ? ".ctor" : name[(name.LastIndexOf('.') + 1)..];
        string container = name[..^(member.Length + 1)];
        INamespaceSymbol? space = container.Split('.').Aggregate<string, INamespaceSymbol?>(
            Real.GlobalNamespace, (outer, part) => outer?.GetMembers(part).OfType<INamespaceSymbol>().FirstOrDefault());
        return space?.GetMembers(member).Any() == true || TypeNames.Resolve(Real, container).Any(type => type.GetMembers(member).Any());
    }
}
