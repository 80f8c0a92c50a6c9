using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Rules;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>Prints what the engine makes of some methods.</summary>
internal static class Dumps
{
    public static void Print(Options options)
    {
        foreach (Codebase code in Codebase.All(options))
        {
            Compilation compilation = code.Compile();
            CompilationRules rules = new(compilation, PairSources.FilesIn(code.Options), CancellationToken.None);
            IEnumerable<string> texts = options.Dumped is { } name
                ? MethodsNamed(name, compilation).SelectMany(method => rules.Dumps(compilation.GetSemanticModel(method.SyntaxTree), method, default))
                : rules.Helpers.Select(helper => $"{helper.Key}\n  {helper.Value.ToString().ReplaceLineEndings("\n  ")}")
                    .Order(StringComparer.Ordinal);
            foreach (string text in texts.DefaultIfEmpty($"{code.Name} has no such method."))
                Console.WriteLine(text);
        }
    }

    private static IEnumerable<SyntaxNode> MethodsNamed(string name, Compilation compilation) => compilation.SyntaxTrees
        .SelectMany(tree => tree.GetRoot().DescendantNodes(node => node is not BaseMethodDeclarationSyntax))
        .Where(node => ((node as MethodDeclarationSyntax)?.Identifier ?? (node as ConstructorDeclarationSyntax)?.Identifier)?.ValueText == name);
}
