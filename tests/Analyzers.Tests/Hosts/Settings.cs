using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Tests.Hosts;

/// <summary>Stands in for .editorconfig.</summary>
/// <param name="valueOf">Gives the value of a key for a file, or null.</param>
internal sealed class Settings(Func<SyntaxTree?, string, string?> valueOf) : AnalyzerConfigOptionsProvider
{
    public override AnalyzerConfigOptions GlobalOptions => new OfFile(key => valueOf(null, key));

    public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => new OfFile(key => valueOf(tree, key));

    public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => GlobalOptions;

    private sealed class OfFile(Func<string, string?> valueOf) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) => (value = valueOf(key)) is not null;
    }
}
