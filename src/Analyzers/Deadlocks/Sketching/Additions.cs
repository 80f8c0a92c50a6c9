using System.Buffers;
using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Finds the names to the left of <c>+=</c> in a file. An editor keeps them for as long as the file is not edited.</summary>
internal static class Additions
{
    private static readonly ConditionalWeakTable<SyntaxTree, SimpleNameSyntax[]> ByTree = new();

    public static SimpleNameSyntax[] In(SyntaxTree tree, CancellationToken cancel) =>
        ByTree.TryGetValue(tree, out SimpleNameSyntax[]? names) ? names : ByTree.GetValue(tree, each => Find(each, cancel));

    private static SimpleNameSyntax[] Find(SyntaxTree tree, CancellationToken cancel)
    {
        SourceText text = tree.GetText(cancel);
        char[] characters = ArrayPool<char>.Shared.Rent(text.Length);
        text.CopyTo(0, characters, 0, text.Length);
        List<SimpleNameSyntax> names = [];
        for (int start = 0; characters.AsSpan(start, text.Length - start).IndexOf("+=".AsSpan()) is >= 0 and int offset; start += offset + 1)
        {
            SyntaxToken sign = tree.GetRoot(cancel).FindToken(start + offset);
            if (sign.SpanStart == start + offset && (sign.Parent as AssignmentExpressionSyntax)?.Left.LastName() is { } name)
                names.Add(name);
        }

        ArrayPool<char>.Shared.Return(characters);
        return [.. names];
    }
}
