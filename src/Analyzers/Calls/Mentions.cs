using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Tells without binding which members are worth binding to see whether they are helpers.</summary>
internal sealed class Mentions(ScopeAnalysis analysis, CancellationToken cancel)
{
    private readonly Dictionary<string, List<Mention>> _byName = [];

    public IEnumerable<Mention> All => _byName.Values.SelectMany(alike => alike);

    /// <returns>Whether it is new.</returns>
    public bool Add(Mention mention)
    {
        if (!_byName.TryGetValue(mention.Name, out List<Mention>? alike))
            _byName[mention.Name] = alike = [];
        bool isNew = !alike.Contains(mention);
        if (isNew)
            alike.Add(mention);
        return isNew;
    }

    /// <summary>The uses of halves and helpers among some names that may leave the member around them unbalanced.</summary>
    public List<Use> LooseUses(IEnumerable<SimpleNameSyntax> names, SyntaxNode member)
    {
        Outline outline = new(member, analysis.Types, cancel);
        IEnumerable<Use> spelt = names
            .Select(name => new Use(name, [.. _byName[name.Identifier.ValueText].Where(mention => Fits(mention, name, member))]))
            .Where(MayMatter);

        // What is balanced whatever its receiver is needs no look at that.
        List<Use> uses = ByReceiver(spelt)
            .Where(receiver => receiver.Any(use => use.IsInexact) || !Balance.IsEvident(receiver))
            .SelectMany(receiver => receiver)
            .Select(use => OnItsReceiver(use, outline))
            .Where(MayMatter)
            .ToList();
        return
        [
            .. from receiver in ByReceiver(uses.Where(use => !use.IsInexact))
               where !Balance.IsEvident(receiver)
               let counts = InitialCounts(receiver.First(), outline, member)
               where counts?.Contains(0) != true
               from use in receiver
               select use with { MayBeSignal = counts?.Any(count => count > 0) == false },
            .. uses.Where(use => use.IsInexact),
        ];
    }

    public static IEnumerable<IGrouping<string?, Use>> ByReceiver(IEnumerable<Use> uses) =>
        uses.GroupBy(use => Outline.LeftOf(use.Name)?.ToString());

    private static Use OnItsReceiver(Use use, Outline outline)
    {
        ITypeSymbol? receiver = outline.ReceiverOf(use.Name);
        return use with { Mentions = Array.FindAll(use.Mentions, mention => mention.CanBeOn(receiver)) };
    }

    private static bool Fits(Mention mention, SimpleNameSyntax name, SyntaxNode member) =>
        (mention.Tree is null || mention.Tree == name.SyntaxTree) && Fits(mention.Usage, name.Qualified(), member);

    private static bool Fits(Usage usage, SyntaxNode use, SyntaxNode member) => use.Parent switch
    {
        _ when (usage & Usage.Read) != 0 => true,
        InvocationExpressionSyntax => (usage & Usage.Called) != 0,
        AssignmentExpressionSyntax assignment when assignment.Left == use => (usage & Usage.Written) != 0,
        ObjectCreationExpressionSyntax => (usage & Usage.Constructed) != 0,
        MemberAccessExpressionSyntax => false,
        _ => (usage & Usage.Constructed) != 0 && member.DescendantNodes().Any(node => node is ImplicitObjectCreationExpressionSyntax),
    };

    private static bool MayMatter(Use use)
    {
        (SimpleNameSyntax name, Usage usage) = (use.Name, use.Usage);
        if (usage == Usage.None)
            return false;
        SyntaxNode? statement = name.Ancestors().FirstOrDefault(node => node is StatementSyntax or ArrowExpressionClauseSyntax);
        if (use.Half == Usage.None)
            return statement is ReturnStatementSyntax or ArrowExpressionClauseSyntax;

        // What is all that a using is given is closed by it.
        bool isUsed = statement is UsingStatementSyntax or LocalDeclarationStatementSyntax { UsingKeyword.RawKind: not 0 }
            && !name.Ancestors().TakeWhile(node => node != statement).Any(node => node is ArgumentSyntax);
        return !isUsed || (usage & Usage.Closes) != 0;
    }

    /// <summary>What a semaphore is made with. Null if it is none, or is the caller's to choose.</summary>
    private long?[]? InitialCounts(Use use, Outline outline, SyntaxNode member)
    {
        if (!Array.TrueForAll(use.Mentions, mention => mention.MayBeSignal) || Outline.LeftOf(use.Name).LastName() is not { } holder)
            return null;
        return outline.LocalNamed(holder) switch
        {
            ParameterSyntax => null,
            null => [.. LockObjects.InitialStates(outline.MemberNamed(holder), analysis.Sources, cancel)],
            var local => [.. LockObjects.InitialStates(holder.Identifier.ValueText, local, member, analysis.Sources, cancel)],
        };
    }
}
