namespace GfpScopes.Analyzers.Flow;

/// <summary>What one path knows of its terms. Immutable; a term that is absent may have any value of its domain.</summary>
internal readonly struct Knowledge
{
    // Sorted by term.
    private readonly (Term Term, Value Value)[] _known;

    private Knowledge((Term, Value)[] known) => _known = known;

    public static Knowledge None { get; } = new([]);

    public Value this[Term term]
    {
        get
        {
            foreach ((Term known, Value value) in _known)
            {
                if (known == term)
                    return value;
            }

            return new(term.Domain);
        }
    }

    /// <summary>How many terms hold the token.</summary>
    public int Holders(object token) => _known.Count(each => each.Value.Token == token);

    public Knowledge With(Term term, Value value)
    {
        int index = 0;
        while (index < _known.Length && _known[index].Term.Id < term.Id)
            index++;
        int replaced = index < _known.Length && _known[index].Term == term ? 1 : 0;
        int added = value.Origin == Origin.Unknown && term.Domain.IsSubsetOf(value.Set) ? 0 : 1;
        if (replaced + added == 0)
            return this;

        var known = new (Term, Value)[_known.Length - replaced + added];
        Array.Copy(_known, known, index);
        if (added == 1)
            known[index] = (term, value);
        Array.Copy(_known, index + replaced, known, index + added, _known.Length - index - replaced);
        return new(known);
    }

    public Knowledge Forget<TArgument>(Func<Term, TArgument, bool> isStale, TArgument argument)
    {
        List<(Term, Value)>? kept = null;
        for (int i = 0; i < _known.Length; i++)
        {
            if (!isStale(_known[i].Term, argument))
                kept?.Add(_known[i]);
            else
                kept ??= [.. _known.Take(i)];
        }

        return kept is null ? this : new(kept.ToArray());
    }

    public Knowledge ForgetFrom(Retention retention) => Forget(static (term, limit) => term.Retention >= limit, retention);

    /// <summary>Whether every run that <paramref name="other"/> describes is described by these facts too.</summary>
    public bool Covers(Knowledge other)
    {
        foreach ((_, Value mine, Value theirs) in Align(other))
        {
            if (!mine.HasSameOrigin(theirs) || !theirs.Set.IsSubsetOf(mine.Set))
                return false;
        }

        return true;
    }

    /// <summary>Joins two sets of facts if that loses nothing, which is when they differ in one term only.</summary>
    public bool TryMerge(Knowledge other, out Knowledge merged)
    {
        merged = this;
        bool differs = false;
        foreach ((Term term, Value mine, Value theirs) in Align(other))
        {
            if (mine == theirs)
                continue;
            if (differs || !mine.HasSameOrigin(theirs))
                return false;
            differs = true;
            merged = With(term, mine with { Set = mine.Set.Union(theirs.Set) });
        }

        return true;
    }

    private Alignment Align(Knowledge other) => new(_known, other._known);

    /// <summary>Steps through the terms that either side knows, without allocating.</summary>
    private struct Alignment((Term Term, Value Value)[] left, (Term Term, Value Value)[] right)
    {
        private int _left, _right;

        public (Term, Value, Value) Current { get; private set; }

        public readonly Alignment GetEnumerator() => this;

        public bool MoveNext()
        {
            int leftId = _left < left.Length ? left[_left].Term.Id : int.MaxValue;
            int rightId = _right < right.Length ? right[_right].Term.Id : int.MaxValue;
            if (leftId == int.MaxValue && rightId == int.MaxValue)
                return false;
            Term term = leftId <= rightId ? left[_left].Term : right[_right].Term;
            Current = (term, leftId <= rightId
                ? left[_left++].Value
                : new(term.Domain), rightId <= leftId
                ? right[_right++].Value
                : new(term.Domain));
            return true;
        }
    }
}
