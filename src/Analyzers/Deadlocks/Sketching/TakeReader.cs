using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Finds from syntax where some code takes locks, and how long it may hold them.</summary>
internal sealed class TakeReader(LockWords words, LockClasses classes, LockNames names)
{
    public Take[] Read(SyntaxNode code, CancellationToken cancel)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        List<Take> takes = [];
        int[] positions = words.Index.PositionsIn(code.SyntaxTree, cancel);
        int first = Array.BinarySearch(positions, code.SpanStart), end = code.Span.End;
        for (int index = first < 0 ? ~first : first; index < positions.Length && positions[index] < end; index++)
        {
            int position = positions[index];
            SyntaxToken word = code.TokenStartingAt(position);
            if (word.Parent is LockStatementSyntax statement && names.ClassOf(statement.Expression) is { } locked)
                takes.Add(new(locked, Acquisitions.OfLockStatement, position, statement.Statement.Span));
            else if (word.Parent is SimpleNameSyntax name)
                takes.AddRange(TakesBy(name, code));
        }

        return takes.Count <= 1
            ? [.. takes]
            : [.. takes.GroupBy(take => (take.Lock, take.At, take.IsByRunner), (_, alike) => alike.First())];
    }

    private static ArgumentListSyntax? ArgumentsOf(SimpleNameSyntax name) => name.Qualified().Parent switch
    {
        InvocationExpressionSyntax call => call.ArgumentList,
        ObjectCreationExpressionSyntax creation => creation.ArgumentList,
        _ => null,
    };

    private static bool MayBeFunction(ArgumentSyntax argument) =>
        argument.Expression is AnonymousFunctionExpressionSyntax or CastExpressionSyntax || argument.Expression.LastName() is not null;

    private static bool IsUsed(SimpleNameSyntax name) => name.FirstAncestorOrSelf<StatementSyntax>()
        is UsingStatementSyntax or LocalDeclarationStatementSyntax { UsingKeyword.RawKind: not 0 };

    /// <summary>Up to the end of a <c>using</c>, or of a <c>try</c> whose <c>finally</c> names the lock, or else of the code.</summary>
    private static TextSpan RegionAfter(SimpleNameSyntax open, LockClass locked, SyntaxNode code)
    {
        StatementSyntax? statement = open.FirstAncestorOrSelf<StatementSyntax>();
        SyntaxNode? last = statement switch
        {
            UsingStatementSyntax => statement,
            LocalDeclarationStatementSyntax { UsingKeyword.RawKind: not 0 } => statement.Parent,
            _ when statement?.NextStatement() is TryStatementSyntax next && Releases(next) => next,
            _ => open.Ancestors().OfType<TryStatementSyntax>().FirstOrDefault(Releases),
        };
        return TextSpan.FromBounds(open.Span.End, (last ?? code).Span.End);

        bool Releases(TryStatementSyntax attempt) =>
            attempt.Finally is { } clause && Words.Spell(clause, locked.Member.Length == 0 ? "this" : locked.Member);
    }

    private IEnumerable<Take> TakesBy(SimpleNameSyntax name, SyntaxNode code)
    {
        ArgumentListSyntax? arguments = ArgumentsOf(name);
        Taker[] takers =
        [
            .. words.Named(name.Identifier.ValueText, withRunners: arguments?.Arguments.Any(MayBeFunction) == true)
                .Where(taker => arguments is not null || taker.Method?.MethodKind == MethodKind.PropertyGet)
                .Where(taker => !taker.NeedsUsing || IsUsed(name)),
        ];
        ITypeSymbol? receiver = takers.Length == 0 ? null : names.Outline.ReceiverOf(name);
        return
            from taker in takers
            where taker.Mention.CanBeOn(receiver)
            let locked = ClassTakenBy(taker, name, arguments)
            where locked is not null && !((taker.Options & PairOptions.Signal) != 0 && classes.HasOtherThanOneSlot(locked))
            let region = taker.IsRunner ? arguments!.Span : RegionAfter(name, locked, code)
            select new Take(locked, taker.Options, name.SpanStart, region) { IsByRunner = taker.IsRunner };
    }

    private LockClass? ClassTakenBy(Taker taker, SimpleNameSyntax name, ArgumentListSyntax? arguments)
    {
        if (taker.Class is { } known)
            return known.Argument is null ? known : Passed(known);
        if (taker.Path is not { } path)
        {
            bool isStatic = taker.Mention.Owner?.GetMembers(taker.Mention.Name).FirstOrDefault() is { IsStatic: true };
            return names.ClassOf(isStatic ? arguments?.Arguments.FirstOrDefault()?.Expression : Outline.LeftOf(name));
        }

        if (classes.Among(path.Members) is { } member)
            return LockClass.Of(member);
        return path switch
        {
            { Variable: IParameterSymbol parameter } =>
                Passed(new(parameter.ContainingType, parameter.Name) { Argument = parameter.Ordinal }),
            { Root: PathRoot.This, Members.IsEmpty: true } => LockClass.Of(taker.Method!.ContainingType),
            _ => names.ClassOf(Outline.LeftOf(name)),
        };

        LockClass? Passed(LockClass parameter) =>
            names.ClassOf(names.ArgumentFor(parameter, taker.Method!.IsExtensionMethod, name, arguments));
    }
}
