using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>Follows an object backwards, through variables and arguments, to the expressions that it comes from.</summary>
internal sealed class Origins(SourceBodies sources, CancellationToken cancel)
{
    private const int MostVariables = 64;

    private readonly Usages _usages = new(sources, cancel);

    /// <summary>The variable, and all those whose objects can end up in it.</summary>
    public List<ISymbol> Behind(ISymbol variable)
    {
        List<ISymbol> found = [variable];
        for (int next = 0; next < found.Count && next < MostVariables; next++)
        {
            foreach (ISymbol source in GivenTo(found[next]).Select(VariableIn).OfType<ISymbol>())
            {
                if (!found.Exists(source.Is))
                    found.Add(source);
            }
        }

        return found;
    }

    /// <summary>The expressions in sight, other than variables, that give a variable its values.</summary>
    public IEnumerable<IOperation> Of(ISymbol variable) =>
        Behind(variable).SelectMany(GivenTo).Where(value => value.ConstantValue.HasValue || VariableIn(value) is null);

    /// <summary>What is assigned or passed to a variable, with each branch of <c>?:</c> and <c>??</c> by itself.</summary>
    public IEnumerable<IOperation> GivenTo(ISymbol variable) =>
        sources.Owns(variable) ? Assigned(variable).OfType<IOperation>().SelectMany(Branches) : [];

    /// <summary>What each call in sight passes for a parameter.</summary>
    public IEnumerable<IOperation> PassedTo(IParameterSymbol parameter) =>
        from call in parameter.ContainingSymbol is IMethodSymbol method ? _usages.CallsOf(method) : []
        from argument in call.Arguments()
        where argument.Parameter?.Ordinal == parameter.Ordinal
        select argument.Value;

    /// <summary>The classes of a field's or a property's objects. Null unless it is given only new ones.</summary>
    public INamedTypeSymbol[]? ClassesMadeFor(ISymbol? member)
    {
        if (member is not (IFieldSymbol or IPropertySymbol) || sources.ValuesOf(member, cancel) is not { Count: > 0 } values)
            return null;
        IOperation?[] objects = [.. values.Select(value => value?.Unwrap()).Where(value => !value.IsNull())];
        return Array.TrueForAll(objects, value => value is IObjectCreationOperation)
            ? [.. objects.Select(creation => creation!.Type).OfType<INamedTypeSymbol>()]
            : null;
    }

    /// <summary>An array stands for its elements.</summary>
    private static ISymbol? VariableIn(IOperation value) =>
        ((value as IArrayElementReferenceOperation)?.ArrayReference ?? value).Variable();

    private static IEnumerable<IOperation> Branches(IOperation whole)
    {
        for (Stack<IOperation> pending = new([whole]); pending.Count > 0;)
        {
            IOperation value = pending.Pop().Unwrap();
            IOperation[] branches = value switch
            {
                IConditionalOperation { WhenFalse: { } otherwise } choice => [otherwise, choice.WhenTrue],
                ICoalesceOperation fallback => [fallback.WhenNull, fallback.Value],
                ICoalesceAssignmentOperation lazily => [lazily.Target],
                _ => [],
            };
            Array.ForEach(branches, pending.Push);
            if (branches.Length == 0 && value is not IThrowOperation && !value.IsNull())
                yield return value;
        }
    }

    private IEnumerable<IOperation?> Assigned(ISymbol variable)
    {
        if (variable is IPropertySymbol { GetMethod: { } getter } && !sources.IsAutoAccessor(getter, cancel))
            return sources.ResultsOf(getter, cancel);

        IEnumerable<IOperation?> written = _usages.MayName(variable)
            .Where(name => name.Assignment() is not null)
            .Select(name => (_usages.Bind(name, variable)?.Parent as IAssignmentOperation)?.Value);
        if (sources.Declaration(variable, cancel) is ParameterSyntax declared)
        {
            ISymbol? symbol = sources.ModelFor(declared).GetDeclaredSymbol(declared, cancel);
            return symbol is IParameterSymbol parameter ? written.Concat(PassedTo(parameter)) : written;
        }

        return sources.ValueOf(variable, cancel) is { } initial ? written.Append(sources.OperationAt(initial, cancel)) : written;
    }
}
