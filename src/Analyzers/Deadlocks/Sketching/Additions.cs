using System.Buffers;
using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Finds where a name stands to the left of <c>+=</c>. An editor keeps a file's index for as long as that is not edited.</summary>
internal static class Additions
{
    private static readonly ConditionalWeakTable<SyntaxTree, (int Hash, int At)[]> ByTree = new();

    public static IEnumerable<SimpleNameSyntax> To(string name, SourceBodies sources, CancellationToken cancel)
    {
        int hash = Words.HashOf(name);
        return
            from tree in new Usages(sources, cancel).FilesThatSpell(name)
            from addition in ByTree.GetValue(tree, each => Find(each.GetText(cancel)))
            where addition.Hash == hash
            let left = tree.GetRoot(cancel).FindToken(addition.At).Parent as SimpleNameSyntax
            where left?.Identifier.ValueText == name
            select left;
    }

    private static (int, int)[] Find(SourceText text)
    {
        char[] characters = ArrayPool<char>.Shared.Rent(text.Length);
        text.CopyTo(0, characters, 0, text.Length);
        List<(int, int)> found = [];
        for (int next = 0; characters.AsSpan(next, text.Length - next).IndexOf("+=".AsSpan()) is >= 0 and int offset; next += offset + 1)
        {
            int end = next + offset;
            while (end > 0 && char.IsWhiteSpace(characters[end - 1]))
                end--;
            int start = end;
            while (start > 0 && Words.IsPart(characters[start - 1]))
                start--;
            found.Add((Words.HashOf(new string(characters, start, end - start)), start));
        }

        ArrayPool<char>.Shared.Return(characters);
        return [.. found];
    }
}
