// A flag that is set while work runs, and keeps other work out.
using System;
using System.Collections.Generic;
using System.Threading.Tasks;

namespace BusyFlags;

public sealed class Editor(List<string> lines, Func<string, Task<object>> open)
{
    private bool _filling, _saving, _jumping, _loading, _failed, _valid, _counting, _started, _queued, _later;
    private bool _pinching, _hidden, _drawing, _skipSave, _inMessage;
    private bool _idle = true;

    public bool IsDisposed { get; set; }

    public bool Counting => _counting;

    public void OnChanged()
    {
        if (_filling)
            return;
        lines.Clear();
    }

    public void TestedByAHandler(string text)
    {
        _filling = true; // expect: GFP101
        if (text.Length == 0)
            return;
        lines.Add(text);
        _filling = false;
    }

    public void TestedAroundTheWork(string text)
    {
        if (!_saving)
        {
            _saving = true; // expect: GFP101
            if (text.Length == 0)
                return;
            lines.Add(text);
            _saving = false;
        }
    }

    public void FalseWhileBusy(string text)
    {
        if (!_idle)
            return;
        _idle = false; // expect: GFP101
        if (text.Length == 0)
            return;
        lines.Add(text);
        _idle = true;
    }

    public Action InALambda(string text) => () =>
    {
        if (_later)
            return;
        _later = true; // expect: GFP101
        if (text.Length == 0)
            return;
        lines.Add(text);
        _later = false;
    };

    public async Task ResetOnEveryWayOutButTheLast(string first, string second)
    {
        if (_jumping)
            return;
        _jumping = true; // expect: GFP101
        if (first.Length == 0)
        {
            _jumping = false;
            return;
        }

        object page = await open(first);
        if (page != null)
        {
            _jumping = false;
            return;
        }

        page = await open(second);
        if (page != null)
        {
            _jumping = false;
            return;
        }

        lines.Add("no source");
    }

    public void ResetByAnotherMember(bool waits)
    {
        if (_loading)
            return;
        _loading = true;
        if (waits)
            return;
        lines.Clear();
        _loading = false;
    }

    public void OnLoaded() => _loading = false;

    public void ResetByACallback(Action<Action> post, bool waits)
    {
        if (_queued)
            return;
        _queued = true;
        post(() => _queued = false);
        if (waits)
            return;
        lines.Clear();
        _queued = false;
    }

    public void Results(string text)
    {
        _failed = true;
        _valid = false;
        if (text.Length == 0)
            return;
        lines.Add(text);
        _failed = false;
        _valid = true;
    }

    public void UsesTheResults()
    {
        if (_failed)
            throw new InvalidOperationException();
        if (!_valid)
            return;
        lines.Clear();
    }

    public void StaysSetUnlessStartUpEnds(bool quits)
    {
        _skipSave = true;
        if (quits)
            return;
        lines.Add("started");
        _skipSave = false;
    }

    public void ShutDown(bool cleanly)
    {
        if (cleanly)
        {
            if (!_skipSave)
                lines.Add("saved");
        }
    }

    public bool StateOfAProtocol(string part, bool isLast)
    {
        if (!_inMessage)
        {
            lines.Add("header");
            _inMessage = true;
        }

        if (part.Length == 0)
            return false;
        if (isLast)
            _inMessage = false;
        return true;
    }

    public void NeverTested(string text)
    {
        _counting = true;
        if (text.Length == 0)
            return;
        lines.Add(text);
        _counting = false;
    }

    public void SetAndResetUnderOtherConditions(int fingers)
    {
        if (fingers > 1)
            _pinching = true;
        if (lines.Count == 0)
            return;
        if (!_pinching)
            lines.Add("tap");
        if (fingers == 0)
            _pinching = false;
    }

    public void Toggles()
    {
        if (_hidden)
        {
            _hidden = false;
            return;
        }

        lines.Clear();
        _hidden = true;
    }

    public async Task StopsOnceDisposed(string name)
    {
        if (_drawing)
            return;
        _drawing = true;
        await open(name);
        if (IsDisposed)
            return;
        lines.Add(name);
        _drawing = false;
    }

    public bool StaysSetOnSuccess(string text)
    {
        if (_started)
            return true;
        _started = true;
        if (text.Length > 0)
            return true;
        lines.Add("nothing to start");
        _started = false;
        return false;
    }
}
