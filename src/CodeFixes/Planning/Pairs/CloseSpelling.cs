using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>Writes the close that belongs to an open, in the open's own words.</summary>
internal static class CloseSpelling
{
    public static string KindOf(Site site) => site.Pair.Has(PairOptions.NoIo) ? RuntimeApi.NoIo : RuntimeApi.NoFs;

    /// <summary>Another member of Memalloc, qualified as this call qualifies it.</summary>
    public static string MemallocMember(InvocationExpressionSyntax call, string name, SemanticModel model)
    {
        if (call.Expression is MemberAccessExpressionSyntax access)
            return $"{access.Expression}.{name}";
        bool isImported = model.LookupSymbols(call.SpanStart, name: name) is [IMethodSymbol only]
            && RuntimeApi.IsType(only.ContainingType, "Memalloc");
        return isImported ? name : $"{RuntimeApi.TypeName("Memalloc", model, call)}.{name}";
    }

    /// <returns>An expression, or null if the open does not tell what the close's arguments are.</returns>
    public static string? For(Site open, FixContext context)
    {
        SemanticModel model = context.Model;
        string? token = open.Variable is ILocalSymbol or IParameterSymbol ? Names.Of(open.Variable) : StoredIn(open);
        if (open.Pair.Has(PairOptions.Value))
        {
            return token is null ? null : open.Syntax switch
            {
                AssignmentExpressionSyntax write => $"{write.Left} = {token}",
                InvocationExpressionSyntax { ArgumentList.Arguments.Count: 1 } setter => $"{setter.Expression}({token})",
                _ => null,
            };
        }
        if (open.Is(SiteTraits.ScopeObject))
            return token is null ? null : token + ".Dispose()";
        if (HelperCalls.SummaryOf(open, context) is not null)
            return HelperCalls.CloseOf(open, context);
        if (open is not { Operation: IInvocationOperation call, Syntax: InvocationExpressionSyntax syntax })
            return null;

        IEnumerable<PairDefinition> lines =
            open.Pair.Definitions.Where(line => line.Open.Member == call.TargetMethod.Name && !line.Options.HasFlag(PairOptions.Scope));
        foreach (PairDefinition line in lines.DefaultIfEmpty(open.Pair.Definitions.FirstOrDefault()).OfType<PairDefinition>())
        {
            ITypeSymbol owner = call.Instance?.Type ?? call.TargetMethod.ContainingType;
            foreach (IMethodSymbol close in model.LookupSymbols(syntax.SpanStart, owner, line.Close.Member)
                .OfType<IMethodSymbol>()
                .OrderBy(method => method.Parameters.Length))
            {
                if (Call(call, syntax, close, token, model) is { } text)
                    return text;
            }
        }
        return null;
    }

    private static string? StoredIn(Site open) =>
        !open.Pair.Has(PairOptions.Value)
        && PairUse.Outcome(open.Syntax).Parent is AssignmentExpressionSyntax store
        && store.Left is not IdentifierNameSyntax { Identifier.Text: "_" }
            ? store.Left.ToString()
            : null;

    private static string? Call(
        IInvocationOperation open, InvocationExpressionSyntax syntax, IMethodSymbol close, string? token, SemanticModel model)
    {
        // "GCHandle.Alloc" is closed on what it returns.
        if (token is not null && close is { IsStatic: false, Parameters.IsEmpty: true } && open.TargetMethod.IsStatic
            && SymbolEqualityComparer.Default.Equals(close.ContainingType, open.Type))
        {
            return $"{token}.{close.Name}()";
        }
        if (close.IsStatic != open.TargetMethod.IsStatic || Syntax.NameOf(syntax) is not { } name)
            return null;

        bool passesReceiver = open.TargetMethod.IsExtensionMethod
            && syntax.ArgumentList.Arguments.Count < open.Arguments.Count(argument => argument.ArgumentKind == ArgumentKind.Explicit);
        List<string> arguments = [];
        foreach (IParameterSymbol parameter in close.Parameters.Skip(passesReceiver ? 1 : 0).Where(parameter => !parameter.IsOptional))
        {
            if (token is not null && SymbolEqualityComparer.Default.Equals(parameter.Type, open.Type))
                arguments.Add(token);
            else if (SameArgument(open, parameter) is { } argument && Removal.OnlyReads(argument.Expression, model))
                arguments.Add(argument.WithNameColon(null).ToString());
            else
                return null;
        }
        string prefix = syntax.SyntaxTree.GetText().ToString(TextSpan.FromBounds(syntax.SpanStart, name.SpanStart));
        return $"{prefix}{close.Name}({string.Join(", ", arguments)})";
    }

    // Only the first argument can be the thing that is opened. A later one of the same type, such as a timeout, means something else.
    private static ArgumentSyntax? SameArgument(IInvocationOperation open, IParameterSymbol parameter) =>
        parameter.Ordinal == 0 && open.TargetMethod.IsStatic
            ? open.Arguments.FirstOrDefault(argument =>
                argument.Parameter is { Ordinal: 0 } first
                    && SymbolEqualityComparer.Default.Equals(first.Type, parameter.Type))?.Syntax as ArgumentSyntax
            : null;
}
