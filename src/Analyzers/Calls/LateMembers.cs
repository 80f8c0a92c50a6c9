using System.Collections.Concurrent;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>The postponed members, and those in the files of their types whose words lead to one.</summary>
internal sealed class LateMembers
{
    private const int MostReached = 4;

    private readonly Dictionary<SyntaxNode, Code> _byMember = [];
    private readonly ConcurrentDictionary<SyntaxNode, SyntaxNode[]> _searchedWith = new();
    private readonly HashSet<int> _names = [];

    public LateMembers(SyntaxNode[] postponed, DeclaredTypes types)
    {
        foreach (IGrouping<string?, SyntaxNode> alike in postponed.GroupBy(member => OutermostOf(member)?.Identifier.ValueText))
        {
            IEnumerable<SyntaxTree> files = alike.Select(OutermostOf).Distinct()
                .SelectMany(type => type is null ? [] : types.Sources.TreesOfType(types.SymbolOf(type, CancellationToken.None)!))
                .OfType<SyntaxTree>()
                .Distinct();
            AddWithCallers([.. alike], [.. files.SelectMany(CodeIn)]);
        }
    }

    public IEnumerable<SyntaxNode> All => _byMember.Keys;

    public bool HasName(string name) => _names.Count > 0 && _names.Contains(Word.HashOf(name));

    public bool Has(SyntaxNode member) => _byMember.ContainsKey(member);

    /// <summary>
    /// A member, and all of these that it may run. For one that reaches many it gives the one array of its whole type,
    /// as a search for each would be quadratic.
    /// </summary>
    public SyntaxNode[] SearchedWith(SyntaxNode member) => _searchedWith.GetOrAdd(member, _ =>
    {
        List<Code> reached = [_byMember[member]];
        HashSet<Code> seen = [.. reached];
        for (int next = 0; next < reached.Count && reached.Count <= MostReached; next++)
            reached.AddRange(reached[next].Callees.Where(seen.Add));
        return reached.Count <= MostReached ? [.. reached.Select(code => code.Syntax)] : reached[0].OfSameType;
    });

    private static TypeDeclarationSyntax? OutermostOf(SyntaxNode member) =>
        member.Ancestors().OfType<TypeDeclarationSyntax>().LastOrDefault();

    private static IEnumerable<Code> CodeIn(SyntaxTree file)
    {
        Words words = Words.Of(file, CancellationToken.None);
        foreach (Declared member in FileOutline.Of(file).Types.SelectMany(part => part.Members))
        {
            if (member.Code() is { } code)
                yield return new(code, member.Hash, words);
            if (member.Syntax is BasePropertyDeclarationSyntax && member.Code(ofSetter: true) is { } setter)
                yield return new(setter, member.Hash, words);
        }
    }

    private void AddWithCallers(HashSet<SyntaxNode> postponed, Code[] all)
    {
        Dictionary<int, List<Code>> callers = [];
        HashSet<int> declared = [.. all.Select(code => code.Name)];
        foreach (Code code in all)
        {
            for ((int index, int end) = code.Words.In(code.Syntax.FullSpan); index < end; index++)
            {
                if (declared.Contains(code.Words[index]))
                    callers.AddTo(code.Words[index], code);
            }
        }

        List<Code> found = [.. all.Where(code => postponed.Contains(code.Syntax))];
        HashSet<Code> seen = [.. found];
        for (int next = 0; next < found.Count; next++)
        {
            Code callee = _byMember[found[next].Syntax] = found[next];
            _names.Add(callee.Name);
            foreach (Code caller in callers.TryGetValue(callee.Name, out List<Code>? some) ? some : [])
            {
                caller.Callees.Add(callee);
                if (seen.Add(caller))
                    found.Add(caller);
            }
        }

        SyntaxNode[] members = [.. found.Select(code => code.Syntax)];
        found.ForEach(code => code.OfSameType = members);
    }

    private sealed class Code(SyntaxNode syntax, int name, Words words)
    {
        public SyntaxNode Syntax => syntax;

        /// <summary>The hash of the word that runs it.</summary>
        public int Name => name;

        public Words Words => words;

        public List<Code> Callees { get; } = [];

        public SyntaxNode[] OfSameType { get; set; } = [];
    }
}
