using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.TestKit;

/// <summary>An additional file, such as ScopePairs.txt, that exists only in memory.</summary>
public sealed class MemoryFile(string text, string path = "ScopePairs.txt") : AdditionalText
{
    public override string Path => path;

    public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
}
