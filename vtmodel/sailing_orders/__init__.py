"""What goes out to the ships and the ports' agents. None of it holds a cost.

snapshot → Issue (revision, what changed) → a Notice for each ship or port → plain text here, a PDF in vtgui.report
"""
