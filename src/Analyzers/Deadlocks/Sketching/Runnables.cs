using System.Collections.Concurrent;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Finds by name the members of a compilation whose use can run code. One look-up rules out most words of a body.</summary>
internal sealed class Runnables
{
    private static readonly int Indexer = Word.HashOf(WellKnownMemberNames.Indexer), Lock = Word.HashOf("lock");

    private readonly DeclaredTypes _types;
    private readonly Dictionary<int, Namesakes> _byHash = [];
    private readonly ConcurrentDictionary<string, HashSet<string>> _namesBelow = new();

    public Runnables(DeclaredTypes types)
    {
        _types = types;
        foreach (TypePart part in types.Project.Types)
        {
            foreach (Declared member in part.Members)
            {
                if (!_byHash.TryGetValue(member.Hash, out Namesakes? alike))
                    _byHash[member.Hash] = alike = new();
                alike.Add(member);
            }
        }
    }

    /// <summary>How a name can lead to code.</summary>
    [Flags]
    private enum Uses
    {
        None = 0,
        AsMethod = 1,
        AsProperty = 2,
        AsDelegate = 4,
    }

    public bool Has(string name) => _byHash.ContainsKey(Word.HashOf(name));

    public bool MayRunIndexer => UsesOf(Indexer) != Uses.None;

    /// <summary>Whether a word may be a use that runs code, going by the marks around it.</summary>
    public bool MayRun(Words words, int index) => UsesOf(words[index]) switch
    {
        Uses.None => false,
        Uses.AsMethod => words.Precedes(index, Gap.Call | Gap.Comma | Gap.Semicolon | Gap.Comment),
        _ => true,
    };

    /// <summary>Whether a use of a name that is no call can run code.</summary>
    public bool MayRunUncalled(string name, SyntaxNode use)
    {
        Uses uses = UsesOf(Word.HashOf(name));
        return (uses & Uses.AsProperty) != 0
            || ((uses & Uses.AsMethod) != 0 && use.Parent is ArgumentSyntax or EqualsValueClauseSyntax)
            || ((uses & Uses.AsDelegate) != 0 && Lambdas.IsInvoked(use));
    }

    /// <summary>The members with a name, or none if so many types have one that the name tells nothing.</summary>
    public IEnumerable<Declared> Named(string name) =>
        _byHash.TryGetValue(Word.HashOf(name), out Namesakes? alike) && alike.Owners <= Budget.MostTargets ? AllNamed(name) : [];

    public IEnumerable<Declared> Extensions(string name) =>
        _byHash.TryGetValue(Word.HashOf(name), out Namesakes? alike) && alike.HasExtension
            ? AllNamed(name).Where(member => member.IsExtension)
            : [];

    /// <summary>The members that seem to override or implement one, in the types below a receiver's.</summary>
    public IEnumerable<Declared> Overrides(Declared declared, ITypeSymbol receiver)
    {
        HashSet<string> below = _namesBelow.GetOrAdd(receiver.Name, name => [.. _types.Project.Below(name).Select(part => part.Name)]);
        return
            from member in AllNamed(declared.Name)
            where member != declared && below.Contains(member.Owner.Name) && member.Kind == declared.Kind
            where declared.Owner.Declaration is InterfaceDeclarationSyntax || member.Has(SyntaxKind.OverrideKeyword)
            where HaveSameParameters(member, declared) && _types.SymbolOf(member.Owner)?.IsKindOf(receiver) == true
            select member;
    }

    /// <summary>The types of a generic member's parameters cannot be compared by their names.</summary>
    private static bool HaveSameParameters(Declared member, Declared declared) =>
        member.Parameters.Count == declared.Parameters.Count
        && (declared.Owner.Declaration.Arity > 0
            || declared.Syntax is MethodDeclarationSyntax { Arity: > 0 }
            || member.Parameters.Zip(declared.Parameters, (one, other) => MayBeSame(one.Type, other.Type)).All(same => same));

    private static bool MayBeSame(TypeSyntax? one, TypeSyntax? other) => (one, other) switch
    {
        (PredefinedTypeSyntax first, PredefinedTypeSyntax second) => first.Keyword.RawKind == second.Keyword.RawKind,
        _ => one.SimpleName() is not { } name || other.SimpleName() is not { } otherName || name == otherName,
    };

    private IEnumerable<Declared> AllNamed(string name) =>
        _byHash.TryGetValue(Word.HashOf(name), out Namesakes? alike) ? alike.Members.Where(member => member.Name == name) : [];

    private Uses UsesOf(int hash) => _byHash.TryGetValue(hash, out Namesakes? alike) ? alike.Uses ?? Settle(alike) : Uses.None;

    private Uses Settle(Namesakes alike)
    {
        Uses uses = Uses.None;
        foreach (Declared member in alike.Members)
        {
            if (member.Syntax is BaseMethodDeclarationSyntax)
                uses |= Uses.AsMethod;
            else if (member.IsEvent || _types.Project.MayBeDelegate(member.Type))
                uses |= Uses.AsDelegate;
            if ((uses & Uses.AsProperty) == 0 && (MayCall(member.Code()) || MayCall(member.Code(ofSetter: true))))
                uses |= Uses.AsProperty;
        }

        alike.Uses = uses;
        return uses;
    }

    /// <summary>Most properties with code only pass a field along.</summary>
    private bool MayCall(SyntaxNode? accessor)
    {
        if (accessor is null or BaseMethodDeclarationSyntax)
            return false;
        Words words = Words.Of(accessor.SyntaxTree, CancellationToken.None);
        for ((int index, int end) = words.In(accessor.FullSpan); index < end; index++)
        {
            bool isCalled = words.Precedes(index, Gap.Call | Gap.Bracket) && (index + 1 < end || words.Precedes(index, Gap.Call));
            if (isCalled || words[index] == Lock || (_byHash.TryGetValue(words[index], out Namesakes? alike) && alike.HasProperty))
                return true;
        }

        return false;
    }

    /// <summary>The members whose names have one hash.</summary>
    private sealed class Namesakes
    {
        private const int Unsettled = -1;

        private int _uses = Unsettled;

        public List<Declared> Members { get; } = new(1);

        public int Owners { get; private set; }

        public bool HasProperty { get; private set; }

        public bool HasExtension { get; private set; }

        /// <summary>Worked out when first asked. Threads that race find the same.</summary>
        public Uses? Uses
        {
            get => _uses is var known and not Unsettled ? (Uses)known : null;
            set => _uses = (int?)value ?? Unsettled;
        }

        public void Add(Declared member)
        {
            Owners += Members.Count > 0 && Members[^1].Owner == member.Owner ? 0 : 1;
            HasProperty |= member.Kind == SyntaxKind.PropertyDeclaration;
            HasExtension |= member.IsExtension;
            Members.Add(member);
        }
    }
}
