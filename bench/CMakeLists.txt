gyre_add_subfolders()
