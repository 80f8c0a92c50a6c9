using System.Runtime.CompilerServices;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>Puts back into a mask the bits that a scope of one kind drops, and no others.</summary>
internal sealed class FullMask(FixContext context, string kind)
{
    private const long Io = 2;
    private const long Fs = 4;
    private const long Kernel = 7;

    // Constants that each name the last one twice would otherwise take exponential time.
    private const int MostNames = 10_000;

    private int _namesFollowed;

    private SemanticModel Model => context.Model;

    private long Covered => kind == RuntimeApi.NoIo ? Io | Fs : Fs;

    public IEnumerable<Plan> Plans(ExpressionSyntax mask)
    {
        // A private field that loses its last reader is a compiler warning, and one declared in another file cannot go with this edit.
        foreach (bool followsNames in (bool[])[true, false])
        {
            List<ExpressionSyntax> kept = [];
            string text = Spell(mask, followsNames, kept);
            var edit = new SourceEdit(mask);
            string comments = DroppedComments(mask, kept, edit.Layout);
            if (mask.DescendantTrivia(mask.Span).Any(trivia => trivia.IsDirective && mask.Span.Contains(trivia.Span)))
                yield break;
            edit.Replace(mask.Span, text + comments);

            var removal = new Removal(Model, value => Removal.OnlyReads(value, Model));
            kept.ForEach(removal.Reuse);
            removal.Remove([mask]);
            removal.LeaveToCaller(mask);
            if (!UnreadFields.Remove(edit, removal, Model, context.Dialect))
                continue;
            new RemovalWriter(edit, removal).Write();
            yield return new Plan("Pass the full mask", edit);
        }
    }

    private string Spell(ExpressionSyntax mask, bool followsNames, List<ExpressionSyntax> kept)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        ExpressionSyntax bare = Syntax.WithoutParentheses(mask);
        if (ValueOf(bare, followsNames) is long value)
        {
            if ((value & 1) == 0 || (value | Covered) == value)
                return Keep(mask, kept);
            if ((value | Covered) == Kernel)
                return Member("Kernel", bare);
        }
        else if (bare is ConditionalExpressionSyntax choice)
        {
            (string whenTrue, string whenFalse) = (Spell(choice.WhenTrue, followsNames, kept), Spell(choice.WhenFalse, followsNames, kept));
            bool needsNoChoice = whenTrue == whenFalse
                && Footprints.Of(choice.Condition, Model) == Footprint.Local
                && Removal.OnlyReads(choice.Condition, Model);
            return needsNoChoice ? whenTrue : $"{Keep(choice.Condition, kept)} ? {whenTrue} : {whenFalse}";
        }
        else if (bare is SwitchExpressionSyntax table
            && table.Arms.All(arm => arm.WhenClause is null && IsAsGoodAsKernel(arm.Expression, followsNames))
            && table.Arms.Any(arm => arm.Pattern is DiscardPatternSyntax)
            && Removal.OnlyReads(table.GoverningExpression, Model)
            && table.GoverningExpression is IdentifierNameSyntax)
        {
            return Member("Kernel", bare);
        }
        else if (bare.IsKind(SyntaxKind.BitwiseAndExpression))
        {
            ExpressionSyntax[] operands = [.. Syntax.Operands(bare, SyntaxKind.BitwiseAndExpression)];
            ExpressionSyntax[] needed =
                [.. operands.Where(operand => ValueOf(operand, followsNames) is not long bits || (~bits & Kernel & ~Covered) != 0)];
            if (needed.Length > 0 && needed.Length < operands.Length)
                return string.Join(" & ", needed.Select(operand => Keep(operand, kept)));
        }
        else if (followsNames
            && bare is IdentifierNameSyntax
            && InitializerOf(bare) is { } initializer
            && initializer.SyntaxTree == mask.SyntaxTree
            && Model.GetSymbolInfo(bare).Symbol is ILocalSymbol
            && Names.IsInvariant(initializer, Model)
            && !VariesByConfiguration(bare))
        {
            return Spell(initializer, followsNames, kept);
        }

        kept.Add(mask);
        return $"{Syntax.AsOperand(mask)} | {(kind == RuntimeApi.NoIo ? Member("Io", bare) + " | " : "")}{Member("Fs", bare)}";
    }

    private static string Keep(ExpressionSyntax part, List<ExpressionSyntax> kept)
    {
        kept.Add(part);
        return part.ToString();
    }

    private bool IsAsGoodAsKernel(ExpressionSyntax mask, bool followsNames) =>
        ValueOf(mask, followsNames) is long bits && (bits | Covered) == Kernel;

    private static string DroppedComments(ExpressionSyntax mask, List<ExpressionSyntax> kept, Layout layout)
    {
        return string.Concat(mask.DescendantTrivia(mask.Span)
            .Where(trivia => mask.Span.Contains(trivia.Span) && Syntax.IsComment(trivia) && !IsKept(trivia))
            .Select(comment => " " + comment + BreakAfter(comment)));

        bool IsKept(SyntaxTrivia comment) => kept.Exists(part => part.Span.Contains(comment.Span));

        string BreakAfter(SyntaxTrivia comment) =>
            comment.IsKind(SyntaxKind.SingleLineCommentTrivia) ? layout.NewLine + layout.IndentAt(mask.Span.End) : "";
    }

    // In the author's spelling of the enum, where the mask shows one.
    private string Member(string name, ExpressionSyntax mask)
    {
        ExpressionSyntax? example = mask.DescendantNodesAndSelf(node => node is not MemberAccessExpressionSyntax).OfType<ExpressionSyntax>()
            .Where(part => part is MemberAccessExpressionSyntax or IdentifierNameSyntax)
            .FirstOrDefault(part => IsEnumMember(Model.GetSymbolInfo(part).Symbol));
        if (example is MemberAccessExpressionSyntax access)
            return $"{access.Expression}.{name}";
        bool isImported = example is not null
            && Model.LookupSymbols(context.Node.SpanStart, name: name) is [var only]
            && IsEnumMember(only);
        return isImported ? name : $"{RuntimeApi.TypeName("Gfp", Model, context.Node)}.{name}";
    }

    private static bool IsEnumMember(ISymbol? symbol) => symbol is IFieldSymbol && RuntimeApi.IsType(symbol.ContainingType, "Gfp");

    private long? ValueOf(ExpressionSyntax mask, bool followsNames, int depth = 0)
    {
        if (VariesByConfiguration(mask))
            return null;
        if (context.ModelOf(mask.SyntaxTree).GetConstantValue(mask) is { HasValue: true, Value: int value })
            return value;
        return followsNames && depth < 8 && InitializerOf(Syntax.WithoutParentheses(mask)) is { } initializer
            ? ValueOf(initializer, followsNames, depth + 1)
            : null;
    }

    // Another #if branch may give the name a stricter value, which a literal would lose.
    private bool VariesByConfiguration(ExpressionSyntax mask, int depth = 0) =>
        mask.DescendantNodesAndSelf()
            .OfType<IdentifierNameSyntax>()
            .Select(name => context.ModelOf(name.SyntaxTree).GetSymbolInfo(name).Symbol)
            .Any(symbol =>
            symbol is ILocalSymbol or IFieldSymbol
            && Declarations.Of(symbol, Model.Compilation)
                .FirstOrDefault() is VariableDeclaratorSyntax { Initializer: { } initializer }
            && (Directives.DisabledCodeNames(symbol) || initializer.ContainsDirectives
                || ++_namesFollowed > MostNames || (depth < 8 && VariesByConfiguration(initializer.Value, depth + 1))));

    // The value of a local or a read-only field that is written nowhere else.
    private ExpressionSyntax? InitializerOf(ExpressionSyntax name)
    {
        ISymbol? variable = context.ModelOf(name.SyntaxTree).GetSymbolInfo(name).Symbol;
        if (variable is not (ILocalSymbol or IFieldSymbol { IsReadOnly: true, IsStatic: true })
            || Declarations.Of(variable, Model.Compilation)
                .FirstOrDefault() is not VariableDeclaratorSyntax { Initializer.Value: var value })
        {
            return null;
        }
        IEnumerable<SyntaxNode> writers = variable is ILocalSymbol ? [Syntax.MemberOf(name)]
            : variable.ContainingType.StaticConstructors.SelectMany(constructor => constructor.DeclaringSyntaxReferences)
                .Select(reference => reference.GetSyntax());
        return writers.Any(writer => Names.UsesOf(variable, writer, context.ModelOf(writer.SyntaxTree)).Any(Names.IsWrite)) ? null : value;
    }
}
