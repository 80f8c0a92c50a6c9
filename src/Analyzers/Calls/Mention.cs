using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>How a name must be used to run the member that it may stand for, and what that member does.</summary>
[Flags]
internal enum Usage
{
    None = 0,
    Called = 1 << 0,
    Read = 1 << 1,
    Written = 1 << 2,
    Constructed = 1 << 3,
    Opens = 1 << 4,
    Closes = 1 << 5,
}

/// <summary>A name in a member, with all that it may stand for.</summary>
internal sealed record Use(SimpleNameSyntax Name, Mention[] Mentions)
{
    public Usage Usage => Mentions.Aggregate(Usage.None, (all, mention) => all | mention.Usage);

    /// <summary>Whether it opens, closes, or may do either.</summary>
    public Usage Half => Usage & (Usage.Opens | Usage.Closes);

    /// <summary>Whether it is on a semaphore that is not seen to start with a free slot.</summary>
    public bool MayBeSignal { get; init; }

    public bool IsInexact => Array.TrueForAll(Mentions, mention => mention.Inexact is not null);
}

/// <summary>A name to look for, which may stand for a half or a helper.</summary>
internal sealed record Mention(string Name, Usage Usage)
{
    /// <summary>The type that has the member. Null if any receiver may.</summary>
    public ITypeSymbol? Owner { get; init; }

    /// <summary>The one file to look in. Null for all.</summary>
    public SyntaxTree? Tree { get; init; }

    /// <summary>The helper, if all that is known is what it may do.</summary>
    public IMethodSymbol? Inexact { get; init; }

    /// <summary>Whether it is a half of a pair that an object made with a count of 0 does not have.</summary>
    public bool MayBeSignal { get; init; }

    public static IEnumerable<Mention> OfHalf(string name, INamedTypeSymbol type, Half half)
    {
        Usage usage = half.Role switch
        {
            _ when half.Pair.Has(PairOptions.Value) => half.Role == Role.Close ? Usage.Called | Usage.Written | Usage.Closes : Usage.None,
            Role.Open => Usage.Called | Usage.Opens,
            Role.Close => name is "Dispose" or "DisposeAsync" ? Usage.None : Usage.Called | Usage.Closes,
            _ => Usage.Read,
        };
        bool mayBeExtension = type.IsStatic && type.MightContainExtensionMethods
            && (type.GetMembers(name).Any(member => member is IMethodSymbol { IsExtensionMethod: true }) || !type.GetTypeMembers().IsEmpty);
        return usage == Usage.None
            ? []
            : [new(name, usage) { Owner = mayBeExtension ? null : type, MayBeSignal = half.Pair.Has(PairOptions.Signal) }];
    }

    public static IEnumerable<Mention> OfHelper(IMethodSymbol helper, Summary summary, SourceBodies sources)
    {
        // Nearly any member disposes something, and a guard is followed from where it is made.
        if (GuardTypes.IsDisposal(helper))
            return [];
        Usage usage = helper.MethodKind switch
        {
            MethodKind.Constructor => Usage.Constructed,
            MethodKind.PropertyGet => Usage.Read,
            MethodKind.PropertySet => Usage.Written,
            _ => Usage.Called,
        };
        foreach (Change change in summary.AllChanges)
            usage |= change.Kind == ChangeKind.Opens ? Usage.Opens : change.Kind == ChangeKind.Closes ? Usage.Closes : Usage.None;

        // What a helper only may do is passed up within its own type, or it would spread through the whole program.
        IEnumerable<SyntaxTree?> trees = summary.Outcomes.IsEmpty ? sources.TreesOfType(helper) : sources.TreesThatCanCall(helper);
        return
            from owner in OwnersOf(helper)
            from tree in trees
            select new Mention(helper.SpelledName(), usage)
            {
                Owner = owner,
                Tree = tree,
                Inexact = summary.Outcomes.IsEmpty ? helper : null,
            };
    }

    public bool CanBeOn(ITypeSymbol? receiver) =>
        Owner is null || receiver is null or { TypeKind: TypeKind.Dynamic } || receiver.WithoutNullable()!.IsKindOf(Owner);

    public static IEnumerable<ITypeSymbol?> OwnersOf(IMethodSymbol helper) => helper switch
    {
        { MethodKind: MethodKind.Constructor } or { ContainingType.Name: "" } => [null],
        { IsExtensionMethod: true, Parameters: [{ Type: var extended }, ..] } =>
            [helper.ContainingType, extended is INamedTypeSymbol { SpecialType: SpecialType.None } ? extended : null],
        _ => helper.AndDeclarationsAbove().Select(each => each.ContainingType),
    };
}
